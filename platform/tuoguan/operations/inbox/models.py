from django.db import models
from django.db.models.functions import Now

from tuoguan.core.text import Text
from tuoguan.core.vocabulary import Vocabulary
from tuoguan.runtime.i18n import choices, t
from tuoguan.storage.records import NO_DELETE, BankRecord


class InboxState(Vocabulary):
    IMPORTED = "imported", "Imported", "已导入"
    WARNED = "warned", "Imported with warnings", "已导入，有提示"
    SET_ASIDE = "set_aside", "Set aside", "已退回"


class InboxFile(BankRecord):
    """What became of a file that landed in the inbox."""

    name = models.TextField(t("file", "文件"))
    state = models.CharField(t("state", "状态"), max_length=10, choices=choices(InboxState.labels()))
    reasons = models.JSONField(editable=False, default=list)  # each in English and Chinese
    taken_at = models.DateTimeField(t("time", "时间"), db_default=Now(), db_index=True)
    dealt_with_by = models.TextField(t("dealt with by", "处理人"), blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["name"],
                condition=models.Q(dealt_with_by="") & ~models.Q(state=InboxState.IMPORTED.value),
                name="inbox_to_look_at",
            )
        ]
        verbose_name = t("file in the inbox", "收件")
        verbose_name_plural = t("inbox", "收件目录")
        triggers = NO_DELETE

    def __str__(self) -> str:
        return self.name

    @property
    def causes(self) -> list[Text]:
        return [Text(en, zh) for en, zh in self.reasons]
