"""What the manager rules gave before a day was reopened, where nothing but those funds' own books has moved since."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db import connection

from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import PackedState, load_packed_states
from tuoguan.accounting.pricing.models import TradingHalt
from tuoguan.core.limits.breaches import SupervisedDay
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import Reading
from tuoguan.core.limits.standing import adds_the_same, still_standing
from tuoguan.core.problems import Refusal
from tuoguan.core.state import State
from tuoguan.foundation.funds.models import FundTerms
from tuoguan.foundation.market.models import ExchangeRate, Price
from tuoguan.oversight.lifecycle.models import LifeStep
from tuoguan.oversight.supervision.models import BreachStep, LimitResult, Measurement
from tuoguan.oversight.supervision.results import Measured, stored_readings


@dataclass(frozen=True, slots=True)
class Earlier:
    """A reopened fund's day as it was, and what its manager rules then gave."""

    state: PackedState
    measurement: Measurement
    readings: Sequence[tuple[str, Reading]]  # each with its rule's key

    def if_it_stands(
        self, today: SupervisedDay, portfolio_from: Callable[[State], Portfolio], rules: Sequence[Rule]
    ) -> Measured | None:
        """`rules` are the manager rules of all the manager's funds."""
        try:
            is_the_same = adds_the_same(portfolio_from(self.state.unpacked()), today.portfolio, rules)
        except Refusal:
            return None  # measuring it afresh tells whose rule is at fault
        was, found = self.measurement, still_standing(today, self.readings) if is_the_same else None
        return Measured(found, was.manager_id, was.behind, was.reported_as_of) if found else None


def earlier_results(day: date, reopened: Mapping[int, Collection[int]]) -> dict[int, Earlier]:
    """By fund. `reopened` has, by manager, all its funds that are being closed. It gives all of a manager's or none."""
    if not reopened:
        return {}
    of_manager: dict[int | None, list[Measurement]] = defaultdict(list)
    for each in Measurement.objects.filter(date=day, manager__in=list(reopened)).order_by("pk"):
        of_manager[each.manager_id].append(each)
    fund_ids = [pk for own in reopened.values() for pk in own]
    closes = {
        each.fund_id: each for each in Close.objects.filter(fund__in=fund_ids, date=day, void=False).order_by("pk")
    }
    inputs_changed, found = _last_change_of_inputs(), dict[int, Measurement]()
    for manager_id, own in reopened.items():
        counted = {each.fund_id: each for each in of_manager[manager_id] if not each.void}
        withdrawn = {each.fund_id: each.recorded_at for each in of_manager[manager_id] if each.void}
        # With no day in `behind`, a sister had failed, and may since have been put right without a close.
        if not all(pk in counted and pk in withdrawn and all(counted[pk].behind.values()) for pk in own):
            continue
        last = max(each.recorded_at for each in counted.values())
        if inputs_changed < last < min(withdrawn[pk] for pk in own):
            since = min(closes[pk].pk for pk in own)
            sisters = Close.objects.filter(fund__manager=manager_id, date__lte=day).exclude(fund__in=list(own))
            # A sum that left a holding out may have lacked only its price.
            unsure = LimitResult.objects.filter(measurement__in=list(counted.values()), partial__contains="sisters")
            if not sisters.filter(pk__gt=since, recorded_at__gt=last).exists() and not unsure.exists():
                found |= {pk: counted[pk] for pk in own}
    states, readings = load_packed_states(closes[pk] for pk in found), stored_readings(found.values())
    return {pk: Earlier(states[pk], each, readings[each.pk]) for pk, each in found.items()}


def _last_change_of_inputs() -> datetime:
    """Of all that the limits read besides the books and their prices. A table that these apps gain counts by itself."""
    of_apps = (model for app in ("market", "supervision") for model in apps.get_app_config(app).get_models())
    tables: set[Any] = {*of_apps, TradingHalt, FundTerms, LifeStep} - {Price, ExchangeRate, Measurement, BreachStep}
    latest = (
        f"(SELECT recorded_at FROM {model._meta.db_table} ORDER BY id DESC LIMIT 1)"
        for model in tables
        if hasattr(model, "recorded_at")
    )
    with connection.cursor() as cursor:
        return cursor.execute(f"SELECT greatest({', '.join(sorted(latest))})").fetchone()[0]
