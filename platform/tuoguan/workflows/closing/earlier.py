"""What the manager rules gave before a day was reopened, where nothing but those funds' own books has moved since."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db import connection

from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import PackedState, load_packed_states
from tuoguan.accounting.pricing.models import TradingHalt
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.readings import Reading
from tuoguan.core.limits.standing import adds_the_same, still_standing
from tuoguan.core.problems import Refusal
from tuoguan.foundation.funds.models import Fund, FundTerms
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.market.models import ExchangeRate, Price
from tuoguan.oversight.lifecycle.models import LifeStep
from tuoguan.oversight.supervision.models import BreachStep, LimitResult, Measurement
from tuoguan.oversight.supervision.register import BreachRegister, Scope
from tuoguan.oversight.supervision.results import Measured, stored_readings
from tuoguan.workflows.closing.counted import Counted


@dataclass(frozen=True, slots=True)
class _Earlier:
    """A reopened fund's day as it was, and what its manager rules then gave."""

    state: PackedState
    measurement: Measurement
    readings: Sequence[tuple[str, Reading]]  # each with its rule's key


def results_that_stand(
    day: date,
    groups: Mapping[int, Mapping[int, Counted]],
    funds: Mapping[int, Fund],
    terms: TermsBook,
    register: BreachRegister,
) -> dict[Scope, Measured]:
    """`groups` has, by manager, its reopened funds as they are now. It gives all of a group's results or none."""
    earlier, measured = _earlier_results(day, groups), dict[Scope, Measured]()
    for manager_id, group in groups.items():
        if not group.keys() <= earlier.keys() or any(register.open_before((pk, "manager"), day) for pk in group):
            continue
        try:
            of_all = [terms[pk].on(day) for pk, fund in funds.items() if fund.manager_id == manager_id]
            rules = [rule for each in of_all for rule in each.rules if rule.across == "manager"]
            found = [_as_before(pk, counted, earlier[pk], rules) for pk, counted in group.items()]
        except Refusal:
            continue  # measuring afresh tells whose terms or rule are at fault
        for own in found if all(found) else ():
            measured |= own
    return measured


def _as_before(pk: int, counted: Counted, earlier: _Earlier, rules: Sequence[Rule]) -> dict[Scope, Measured]:
    today, own, was = counted.today, counted.own, earlier.measurement
    if not (today and own and adds_the_same(counted.portfolio_from(earlier.state.unpacked()), today.portfolio, rules)):
        return {}
    if not (found := still_standing(today, earlier.readings)):
        return {}
    return {
        (pk, "manager"): Measured(found, was.manager_id, was.behind, was.reported_as_of),
        (pk, "fund"): Measured(own),
    }


def _earlier_results(day: date, reopened: Mapping[int, Collection[int]]) -> dict[int, _Earlier]:
    """By fund, where no other input has changed since. It gives all of a manager's or none."""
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
    return {pk: _Earlier(states[pk], each, readings[each.pk]) for pk, each in found.items()}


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
