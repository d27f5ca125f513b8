"""Facts that the limits need about securities, institutions and countries."""

from typing import ClassVar

from django.db import models

from tuoguan.runtime.i18n import t
from tuoguan.storage.facts import Fact
from tuoguan.storage.fields import ExactField
from tuoguan.storage.records import versioned_by


def _flag(en: str, zh: str) -> "models.BooleanField[bool | None, bool | None]":
    return models.BooleanField(t(en, zh), null=True, blank=True)


class DatedFacts(Fact):
    """Each fact holds from `as_of` until a later row gives it again; a blank says nothing.

    Vendors send them in separate files, so a row corrects only one that gives the same facts.
    """

    is_stamped = True
    facts: ClassVar[tuple[str, ...]]
    date_field = "as_of"

    as_of = models.DateField(t("as of", "数据日期"))
    given = models.CharField(max_length=250, editable=False)

    class Meta(Fact.Meta):
        abstract = True


class SecurityFact(DatedFacts):
    key_fields = ("instrument", "as_of", "given")
    facts = (
        *("free_float", "shares_per_unit", "listing_country", "underwriters", "underwriting_ends"),
        *("fund_net_assets", "inception", "complex", "restricted", "illiquid", "rolled_over", "outright"),
        "duration",
    )

    instrument = models.CharField(t("instrument", "证券代码"), max_length=64)
    free_float = ExactField(t("free float", "可流通股数"), null=True, blank=True)
    shares_per_unit = ExactField(t("voting shares for each unit", "每单位对应股数"), null=True, blank=True)
    listing_country = models.CharField(t("country of its market", "挂牌国家或地区"), max_length=2, blank=True)
    underwriters = models.CharField(t("underwriters", "承销商"), max_length=200, blank=True)
    underwriting_ends = models.DateField(t("underwriting ends", "承销期截止日"), null=True, blank=True)
    fund_net_assets = ExactField(t("fund's last reported net assets", "基金最近披露资产净值"), null=True, blank=True)
    inception = models.DateField(t("fund's inception", "基金成立日"), null=True, blank=True)
    complex = _flag("graded or derivative-like fund", "复杂或衍生品性质基金")
    restricted = _flag("restricted", "流通受限")
    illiquid = _flag("illiquid for another reason", "其他流动性受限")
    rolled_over = _flag("repo rolled over", "回购已展期")
    outright = _flag("outright repo", "买断式回购")
    duration = ExactField(t("duration in years", "久期（年）"), null=True, blank=True)

    class Meta(DatedFacts.Meta):
        verbose_name = t("fact of a security", "证券参考数据")
        verbose_name_plural = t("facts of securities", "证券参考数据")
        constraints = versioned_by("instrument", "as_of", "given")

    def __str__(self) -> str:
        return f"{self.instrument} {self.as_of}"


class InstitutionFact(DatedFacts):
    key_fields = ("name_key", "as_of", "given")
    facts = (
        "custody_licence",
        "overseas_eligible",
        "private_product",
        "abs_outstanding",
        "voting_shares",
        "issuer_rating",
    )

    institution = models.CharField(t("institution", "机构名称"), max_length=200)
    name_key = models.TextField(editable=False)
    custody_licence = _flag("has a custody licence", "具有基金托管资格")
    overseas_eligible = _flag("eligible for deposits abroad", "符合境外存款银行条件")
    private_product = _flag("is a private product", "私募类资管产品")
    abs_outstanding = ExactField(t("ABS outstanding", "资产支持证券合计规模"), null=True, blank=True)
    voting_shares = ExactField(t("voting shares", "有投票权股份总数"), null=True, blank=True)
    issuer_rating = models.CharField(t("issuer's rating", "主体评级"), max_length=10, blank=True, db_default="")

    class Meta(DatedFacts.Meta):
        verbose_name = t("fact of an institution", "机构参考数据")
        verbose_name_plural = t("facts of institutions", "机构参考数据")
        constraints = versioned_by("name_key", "as_of", "given")

    def __str__(self) -> str:
        return f"{self.institution} {self.as_of}"


class Memorandum(Fact):
    """A memorandum of understanding between a country's securities regulator and the CSRC."""

    is_stamped = True
    key_fields = ("country", "signed")
    date_field = "signed"

    country = models.CharField(t("country", "国家或地区"), max_length=2)
    signed = models.DateField(t("signed", "签署日"))
    ended = models.DateField(t("ended", "终止日"), null=True, blank=True)

    class Meta(Fact.Meta):
        verbose_name = t("memorandum", "监管合作备忘录")
        verbose_name_plural = t("memoranda", "监管合作备忘录")
        constraints = versioned_by("country", "signed")
