from typing import ClassVar

from django.db import models

from tuoguan.runtime.i18n import t
from tuoguan.storage.records import UNCHECKED, Versioned


class Fact(Versioned):
    """A row that a user supplied, with the file and row that it came from."""

    fingerprinted_by = "id"
    is_stamped: ClassVar[bool] = False  # each write leaves a stamp, so that what is read can be `remembered`
    key_fields: ClassVar[tuple[str, ...]]
    date_field: ClassVar[str | None] = "date"  # the first day that the fact bears on
    serial_field: ClassVar[str | None] = None  # the sender's number for the row, if it is unique only within its day
    uncompared: ClassVar[tuple[str, ...]] = ()  # a row that differs only in these is no new version

    source = models.ForeignKey(
        "documents.DocumentVersion",
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        verbose_name=t("source file", "来源文件"),
        **UNCHECKED,
    )
    source_row = models.PositiveIntegerField(t("source row", "来源行"), null=True, blank=True)

    class Meta(Versioned.Meta):
        abstract = True

    def __str__(self) -> str:
        return " ".join(str(value) for name in self.key_fields if (value := getattr(self, name.removesuffix("_id"))))


class FundFact(Fact):
    manager_path = "fund__manager"

    fund = models.ForeignKey(
        "funds.Fund", related_name="+", db_index=False, verbose_name=t("fund", "基金"), **UNCHECKED
    )

    class Meta(Fact.Meta):
        abstract = True


class ReferencedFact(FundFact):
    """Known by its `ref` within the fund. The key leaves out leading zeros, which spreadsheets drop."""

    key_fields: ClassVar[tuple[str, ...]] = ("fund_id", "ref_key")
    uncompared = ("ref",)

    ref = models.CharField(t("reference", "编号"), max_length=64)
    ref_key = models.CharField(max_length=64, editable=False)

    class Meta(FundFact.Meta):
        abstract = True


class SerialFact(ReferencedFact):
    """Known by its `ref` and its day, since senders number each day afresh. `key_fields` ends in `date_field`."""

    key_fields: ClassVar[tuple[str, ...]] = ("fund_id", "ref_key", "date")
    serial_field = "ref_key"

    class Meta(ReferencedFact.Meta):
        abstract = True
