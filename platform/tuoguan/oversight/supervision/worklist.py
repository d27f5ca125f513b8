"""The one list of the facts that the limits lack, with those that most rules wait for first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Q

from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import latest_closes, load_states
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.calendars import DAY
from tuoguan.core.limits.in_force import rules_on
from tuoguan.core.limits.measure import measure
from tuoguan.core.limits.missing import in_words
from tuoguan.core.limits.readings import LimitStatus
from tuoguan.core.problems import Refusal
from tuoguan.core.sides import held_on_both_sides
from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import stops_of
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.oversight.supervision.fact_sheet import how_to_supply
from tuoguan.oversight.supervision.inputs import FundInputs, load_reference
from tuoguan.oversight.supervision.lists import ListBook
from tuoguan.oversight.supervision.models import LimitResult, Measurement
from tuoguan.runtime.policy import Actor, Right, visible


@dataclass(frozen=True, slots=True)
class MissingFact:
    """`subject` is an instrument, a firm or a fund. `clears` counts the rules that wait for it, fund by fund."""

    fact: str
    subject: str
    name: str
    meaning: Text
    how: Text
    as_of: date
    clears: int
    rules: Sequence[str]
    funds: Sequence[str]


def missing_facts(actor: Actor, fund: Fund | None = None, day: date | None = None) -> list[MissingFact]:
    """What each fund's latest closed day lacks. It is measured again, so what has been supplied since is gone."""
    actor.require(Right.READ)
    funds = visible(Fund.objects.filter(pk=fund.pk) if fund else Fund.objects.all(), actor).in_bulk()
    by_day = _latest_supervised(list(funds), day or date.max)
    if not (unmeasured := _unmeasured_rules(by_day)):
        return []
    market_data = MarketData()
    waiting: dict[tuple[str, str], set[tuple[date, str, str]]] = defaultdict(set)
    for dated, closes in by_day.items():
        for fund_id, rule, wanted in _wanted(
            dated, [c for c in closes if c.fund_id in unmeasured], unmeasured, market_data
        ):
            fact, _, holder = wanted.partition(" of ")
            # A locked-up line is its listed share, with a prefix.
            subject = holder.partition(":")[2] if holder.startswith("限售") and ":" in holder else holder
            waiting[fact, subject or funds[fund_id].code].add((dated, funds[fund_id].code, rule))
    names = {code: each.name for code, each in market_data.instruments.items()}
    names |= {each.code: each.name for each in funds.values()}
    found = [
        MissingFact(
            fact,
            subject,
            names.get(subject, ""),
            in_words(fact),
            how_to_supply(fact, is_known=subject in names),
            min(dated for dated, _, _ in results),
            len(results),
            sorted({rule for _, _, rule in results}),
            sorted({code for _, code, _ in results}),
        )
        for (fact, subject), results in waiting.items()
    ]
    return sorted(found, key=lambda each: (-each.clears, each.fact, each.subject))


def _latest_supervised(fund_ids: Sequence[int], day: date) -> dict[date, list[Close]]:
    by_day: dict[date, list[Close]] = defaultdict(list)
    stops = stops_of(fund_ids)
    for fund_id, close in latest_closes(fund_ids, day).items():
        has_ended = fund_id in stops and stops[fund_id].has_ended_before(close.date + DAY)
        if close.previous_date and not has_ended:
            by_day[close.date].append(close)
    return by_day


def _unmeasured_rules(by_day: Mapping[date, Sequence[Close]]) -> dict[int, set[str]]:
    days = (Q(date=day, fund__in=[close.fund_id for close in closes]) for day, closes in by_day.items())
    measured = Measurement.objects.current().filter(Q(Q(pk=None), *days, _connector=Q.OR))
    results = LimitResult.objects.filter(measurement__in=measured, status=LimitStatus.NO_DATA)
    rules: dict[int, set[str]] = defaultdict(set)
    for fund_id, rule in results.values_list("measurement__fund", "rule").distinct():
        rules[fund_id].add(rule)
    return dict(rules)


def _wanted(
    day: date, closes: Sequence[Close], unmeasured: Mapping[int, set[str]], market_data: MarketData
) -> Iterator[tuple[int, str, str]]:
    """Each fund and rule with each fact that it lacks."""
    eves = {close.fund_id: close.previous_date for close in closes if close.previous_date}
    if not eves:
        return
    states, facts, terms = load_states(closes), load_day_facts(eves, day), TermsBook(eves)
    previous = latest_closes(list(eves), day - DAY)
    codes = {code for state in states.values() for code in (*state.positions, *held_on_both_sides(state))}
    market = market_data.on(day, codes | {trade.instrument for each in facts.values() for trade in each.trades})
    reference, inputs = replace(load_reference(day, True)), FundInputs(day, eves, ListBook(eves))
    for pk, state in states.items():
        with suppress(Refusal):  # its terms cannot be read, which its close reports
            in_force = terms[pk].on(day)
            portfolio = inputs.portfolio(
                pk, state, market, reference, in_force, facts[pk].trades, previous[pk].net_assets
            )
            for rule in (rule for rule in rules_on(in_force, day, market.calendars) if rule.key in unmeasured[pk]):
                lacking = (each for each in measure(rule, portfolio) if each.status == LimitStatus.NO_DATA)
                yield from ((pk, rule.key, fact) for fact in {fact for each in lacking for fact in each.wanted})
