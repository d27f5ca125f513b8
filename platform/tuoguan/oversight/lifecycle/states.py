"""Where each fund stands, and what that means for its close."""

from collections.abc import Collection
from datetime import date

from django.db.models import Exists, Min, OuterRef, QuerySet

from tuoguan.accounting.books.models import Close, Trade
from tuoguan.core.calendars import DAY
from tuoguan.core.life import ENDED, NOT_BEGUN, RAISING, STATES, LifeState
from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import Stop, StopKind
from tuoguan.oversight.lifecycle.models import LifeStep
from tuoguan.storage.prepared import prepared

_NOT_EFFECTIVE = Text("its contract has not taken effect", "基金合同尚未生效")
_NOT_INVESTING = Text(
    "it has trades, but the step “Start investing”, which checks its accounts, has not been approved",
    "已有交易，但“开始投资运作”（核查账户）尚未复核通过",
)


def life_states(fund_ids: Collection[int]) -> dict[int, str]:
    steps = _last_steps(fund_ids)
    closed = Fund.objects.filter(Exists(Close.objects.current().filter(fund=OuterRef("pk"))), pk__in=list(fund_ids))
    running = set(closed.values_list("pk", flat=True))
    return {pk: steps[pk].state if pk in steps else "running" if pk in running else "registered" for pk in fund_ids}


def life_state(fund: Fund) -> str:
    return life_states([fund.pk])[fund.pk]


def last_step(fund: Fund, step: str) -> LifeStep:
    return LifeStep.objects.filter(fund=fund, step=step).latest("pk")


def life_stops(fund_ids: Collection[int]) -> dict[int, Stop]:
    """The funds whose place in their life keeps later days from being closed."""
    steps = _last_steps(fund_ids)
    stops = {pk: Stop(StopKind.WAITING, first - DAY, _NOT_INVESTING) for pk, first in _early_trades(steps).items()}
    for pk, step in steps.items():
        if step.state in RAISING:
            stops[pk] = Stop(StopKind.WAITING, date.min, _NOT_EFFECTIVE)
        elif step.state in ENDED or step.state in NOT_BEGUN:
            stops[pk] = Stop(StopKind.ENDED, step.date if step.state in ENDED else date.min, STATES[step.state])
    return stops


def _last_steps(fund_ids: Collection[int]) -> dict[int, LifeStep]:
    return {step.fund_id: step for step in _latest_steps(list(fund_ids))}


@prepared
def _latest_steps(fund_ids: list[int]) -> QuerySet[LifeStep]:
    steps = LifeStep.objects.filter(fund__any=fund_ids).order_by("fund_id", "-pk").distinct("fund_id")
    return steps.only("fund", "state", "date")


def _early_trades(steps: dict[int, LifeStep]) -> dict[int, date]:
    waiting = [pk for pk, step in steps.items() if step.state == LifeState.EFFECTIVE]
    if not waiting:
        return {}
    return dict(Trade.objects.current().filter(fund__in=waiting).values_list("fund").annotate(Min("trade_date")))
