"""The one list of what needs attention. The command, a job's page, the board and GraphQL all show it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Model

from tuoguan.core.text import Text
from tuoguan.core.vocabulary import Vocabulary
from tuoguan.foundation.funds.models import Fund
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor, Right, visible


class Concern(Vocabulary):
    """A kind of thing that needs attention, gravest first."""

    NOT_CLOSED = "not_closed", "Not closed", "日结失败"
    SET_ASIDE = "set_aside", "File set aside", "文件被退回"
    DOUBT = "doubt", "Doubt", "疑点"
    LATE_FACTS = "late_facts", "Late facts", "迟到数据"
    NAV_DIFFERS = "nav_differs", "NAVs differ", "净值不一致"
    BREAK = "break", "Open break", "对账差异"
    UNPAID = "unpaid", "Unpaid", "未支付"
    BREACH_OVERDUE = "breach_overdue", "Breach overdue", "超限逾期"
    BREACH = "breach", "Breach", "超限"
    WAITING = "waiting", "Waits for a step", "待办理生命周期事项"
    NOT_TAKEN_ON = "not_taken_on", "Not taken on", "未建账"
    ASSUMED = "assumed", "Assumed at take-on", "建账假设待确认"
    TYPE_CHANGED = "type_changed", "A plugin proposes an amendment", "插件提出条款变更"
    WARNED = "warned", "Imported with warnings", "导入有提示"
    NO_DATA = "no_data", "Rules with no data", "限制指标缺少数据"
    FLAG = "flag", "Remark", "提示"


@dataclass(frozen=True, slots=True)
class Item:
    fund: Fund | None
    day: date | None
    concern: Concern
    detail: Text
    record: Model | None = None  # where it is dealt with


@dataclass(frozen=True, slots=True)
class AttentionSource:
    """`find(actor, funds by id)` makes the same number of queries for any number of funds."""

    name: str
    find: Callable[[Actor, Mapping[int, Fund]], Iterable[Item]]
    staff_only: bool = False


ATTENTION = Contributions(AttentionSource, key=lambda source: source.name, wiring="attention")
_GRAVITY = {concern: at for at, concern in enumerate(Concern)}


def needing_attention(actor: Actor, codes: Sequence[str] = ()) -> list[Item]:
    """For these funds or all, as things stand now, gravest first."""
    actor.require(Right.READ)
    chosen = visible(Fund.objects.filter(code__in=codes) if codes else Fund.objects.all(), actor)
    funds = {fund.pk: fund for fund in chosen}
    sources = (source for source in ATTENTION if actor.manager_id is None or not source.staff_only)
    return sorted(
        (item for source in sources for item in source.find(actor, funds)), key=lambda item: _GRAVITY[item.concern]
    )
