"""Supervise one fund's day: measure its rules, and carry its breaches forward."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tuoguan.core.limits.breaches import Breach, SupervisedDay, advance
from tuoguan.core.limits.headroom import headroom
from tuoguan.core.limits.in_force import mandate_of, rules_on
from tuoguan.core.limits.language import Rule
from tuoguan.core.limits.manager import ManagerHoldings
from tuoguan.core.limits.measure import measure
from tuoguan.core.limits.portfolio import Portfolio
from tuoguan.core.limits.readings import Reading, worth_keeping
from tuoguan.core.limits.sizes import sizes_of
from tuoguan.core.limits.tally import tally
from tuoguan.core.terms import Terms


@dataclass(frozen=True, slots=True)
class Supervised:
    readings: Sequence[tuple[Rule, Reading, Decimal | None]]  # each with its headroom
    breaches: Sequence[Breach]


def rules_across(today: SupervisedDay, across: str) -> dict[str, Rule]:
    known = today.portfolio.worked_out
    if today.terms not in known:
        known[today.terms] = rules_on(today.terms, today.day, today.portfolio.market.calendars)
    return {rule.key: rule for rule in known[today.terms] if rule.across == across}


def count_for_manager(today: SupervisedDay) -> None:
    """Work out the fund's own part in its manager rules now, while its holdings are at hand. The portfolio keeps it."""
    portfolio = today.portfolio
    for rule in rules_across(today, "manager").values():
        if rule.among in portfolio.mandate.groups:
            counted = tally(rule.count, rule.per, portfolio)
            if isinstance(rule.over, str):
                sizes_of(rule.over, rule.per, counted, portfolio)


def supervise(
    today: SupervisedDay, across: str, still_open: Sequence[Breach], manager: ManagerHoldings | None = None
) -> Supervised:
    """The rules that cover the fund alone, or those that cover its manager, as `across` says."""
    portfolio, building_up, rules = today.portfolio, today.building_up, rules_across(today, across)
    kept: list[tuple[Rule, Reading, Decimal | None]] = []
    breaches = [replace(breach, closed=today.day) for breach in still_open if breach.rule not in rules]
    for rule in rules.values():
        others = manager.outside(portfolio, rule) if manager else None
        readings = measure(rule, portfolio, building_up, others, only=())
        kept += [(rule, reading, headroom(rule, reading, portfolio)) for reading in worth_keeping(readings)]
        by_subject = {breach.subject: breach for breach in still_open if breach.rule == rule.key}
        breaches += advance(rule, readings, by_subject, today, others)
    return Supervised(kept, breaches)


def measure_alone(terms: Terms, portfolio: Portfolio, building_up: bool = False) -> list[tuple[Rule, Reading]]:
    """The readings worth keeping of a fund that has no history and no manager totals, such as a valuation table's."""
    market = portfolio.market
    portfolio = replace(portfolio, mandate=mandate_of(terms, market.day))
    return [
        (rule, reading)
        for rule in rules_on(terms, market.day, market.calendars)
        for reading in worth_keeping(measure(rule, portfolio, building_up))
    ]
