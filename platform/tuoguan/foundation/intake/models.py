from django.apps import apps
from django.db import models

from tuoguan.readers.senders import Sender
from tuoguan.runtime.i18n import t
from tuoguan.storage.facts import Fact
from tuoguan.storage.records import NO_DELETE, BankRecord, Versioned, versioned_by


class SenderProfile(Versioned):
    """An approved way to read one sender's files. A retired profile's last version is void."""

    name = models.CharField(t("name", "名称"), max_length=200)
    table = models.CharField(t("table", "数据表"), max_length=64)
    definition = models.JSONField(t("definition", "定义"))
    sample = models.ForeignKey(
        "documents.DocumentVersion", models.PROTECT, related_name="+", verbose_name=t("sample", "样例文件")
    )
    proposal = models.ForeignKey(
        "approvals.Proposal", models.PROTECT, related_name="+", verbose_name=t("approval", "复核事项")
    )

    class Meta(Versioned.Meta):
        verbose_name = t("sender profile", "报送方格式")
        verbose_name_plural = t("sender profiles", "报送方格式")
        constraints = versioned_by("name")

    def __str__(self) -> str:
        return self.name

    @property
    def sender(self) -> Sender:
        return Sender.model_validate(self.definition)


class ImportedFile(BankRecord):
    """A file that was imported, once or again. A manager sees those that it sent itself."""

    manager_path = "manager"

    source = models.OneToOneField(
        "documents.DocumentVersion", models.PROTECT, related_name="+", verbose_name=t("source file", "来源文件")
    )
    name = models.TextField(t("file", "文件"))  # as it was first given, with any folder
    rows = models.PositiveIntegerField(t("rows", "行数"))
    first_day = models.DateField(t("first day", "起始日"), null=True, blank=True)
    last_day = models.DateField(t("last day", "截止日"), null=True, blank=True, db_index=True)
    imported_by = models.TextField(t("imported by", "导入人"))
    imported_at = models.DateTimeField(t("imported at", "导入时间"))
    manager = models.ForeignKey(
        "parties.Party", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=t("manager", "管理人")
    )
    withdrawn_by = models.TextField(t("withdrawn by", "撤回人"), blank=True)
    withdrawn_at = models.DateTimeField(t("withdrawn at", "撤回时间"), null=True, blank=True)
    stored_in = models.JSONField(default=list, editable=False)  # the labels of the models that hold its rows
    # By model, the versions that it gave too, but that another file had brought first.
    repeats = models.JSONField(default=dict, editable=False)

    class Meta:
        verbose_name = t("imported file", "已导入文件")
        verbose_name_plural = t("imported files", "已导入文件")
        triggers = NO_DELETE

    def __str__(self) -> str:
        return self.name

    @property
    def fact_models(self) -> list[type[Fact]]:
        return [apps.get_model(label) for label in self.stored_in]
