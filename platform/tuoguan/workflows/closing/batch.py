"""Close the funds of some managers, day by day. A few queries serve all of them, whatever they hold."""

import gc
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from tuoguan.accounting.books.facts import load_day_facts, load_openings
from tuoguan.accounting.books.states import PackedState, closed_through, latest_closes, load_packed_states
from tuoguan.accounting.books.storing import PackedDay, pack_day, store_days, versions_to_replace
from tuoguan.accounting.doubts.raising import store_doubts
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.accounting.reviews.services import review_days
from tuoguan.core.calendars import DAY, EXCHANGE, is_valuation_day
from tuoguan.core.close import close_day
from tuoguan.core.doubts.checks import find_doubts
from tuoguan.core.doubts.day import CheckedDay, Lookback
from tuoguan.core.facts import DayFacts, OpeningItem
from tuoguan.core.journal import Flag
from tuoguan.core.market import Market
from tuoguan.core.market_view import as_seen_by
from tuoguan.core.opening import open_books
from tuoguan.core.problems import refusal
from tuoguan.core.sides import held_on_both_sides
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import stops_of
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.foundation.market.models import Price
from tuoguan.oversight.supervision.results import store_results
from tuoguan.runtime.clock import today
from tuoguan.runtime.collector import collector_paused
from tuoguan.runtime.policy import Actor
from tuoguan.workflows.closing.lookback import load_dealing_navs, load_lookback
from tuoguan.workflows.closing.report import CloseReport
from tuoguan.workflows.closing.supervisor import Standing, Supervisor
from tuoguan.workflows.readiness.services import awaited_files, described

Progress = Callable[[date, int], None]  # a day, and the number of funds just closed for it


@dataclass(frozen=True, slots=True)
class Opening:
    day: date
    items: Sequence[OpeningItem]


class _Closed(NamedTuple):
    day: PackedDay
    doubts: Sequence[Flag]


class Batch:
    """`funds` are all of the managers' funds, and `chosen` those to close. Run it in one transaction.

    A chosen fund in `redo` has its closed days from that date on closed again, as new versions, and no later ones.
    With `ready_only`, a fund stops before the first day for which it still awaits a file.
    """

    def __init__(
        self,
        actor: Actor,
        funds: Sequence[Fund],
        chosen: Collection[int],
        through: date,
        redo: Mapping[int, date] | None = None,
        *,
        ready_only: bool = False,
    ) -> None:
        self.actor, self.through, self.redo = actor, through, redo or {}
        self.ready_only = ready_only
        self.funds = {fund.pk: fund for fund in funds}
        self.report = CloseReport()
        self.terms = TermsBook(self.funds)
        self.terms.fix_types()
        self.market_data = MarketData()
        self.closed_through = closed_through(self.funds)
        self.stops = stops_of(self.funds)
        self.last_days = {pk: stop.last_day for pk, stop in self.stops.items()}
        self.last_days |= {pk: self.closed_through[pk] for pk in self.redo}
        starts = latest_closes([pk for pk in chosen if pk not in self.redo])
        for since in set(self.redo.values()):
            starts |= latest_closes([pk for pk, day in self.redo.items() if day == since], since - DAY)
        self.states = load_packed_states(close for close in starts.values() if close.date < through)
        self.openings = self._openings([pk for pk in self.funds if pk in chosen and pk not in starts])

    @collector_paused()
    def run(self, progress: Progress) -> CloseReport:
        starts = [each.rest.date + DAY for each in self.states.values()] + [each.day for each in self.openings.values()]
        if not starts:
            return self.report
        day = min(starts)
        supervisor = Supervisor(
            self.funds, self.terms, self.market_data, self.report, self.closed_through, self.stops, day
        )
        # Past `through` too: sister funds that are further ahead were measured without what has now been closed.
        ahead = max(self.closed_through.values(), default=date.min)
        while day <= ahead or (day <= self.through and (self.states or self.openings)):
            if self.report.closed:
                gc.collect(0)  # the few cycles of the day before would keep all its results
            self._run_day(day, supervisor, progress)
            day += DAY
        supervisor.finish()
        return self.report

    def _run_day(self, day: date, supervisor: Supervisor, progress: Progress) -> None:
        closed = self._close(day, supervisor) if day <= self.through else {}
        replaced = {pk: each.day.close.replaces for pk, each in closed.items()}
        measured = supervisor.measure_managers(day, {pk for pk, old in replaced.items() if old and old.void})
        self._store(day, {pk: each for pk, each in closed.items() if pk not in self.report.failures}, progress)
        store_results(day, measured)  # after the closes, by which `earlier.py` knows that they were counted

    def _openings(self, fund_ids: Collection[int]) -> dict[int, Opening]:
        found, openings = load_openings(fund_ids), {}
        for fund_id, by_day in found.items():
            with self.report.guarding(self.funds[fund_id], None):
                if len(by_day) > 1:
                    days = ", ".join(map(str, sorted(by_day)))
                    stray = min(by_day.values(), key=len)[0]
                    raise refusal(
                        f"the opening balances have several dates: {days}",
                        f"期初余额有多个日期：{days}",
                        source=stray.source,
                    )
                openings[fund_id] = Opening(*by_day.popitem())
        return {pk: each for pk, each in openings.items() if each.day <= self.last_days.get(pk, each.day)}

    def _due(self, day: date) -> dict[int, PackedState]:
        due = {}
        for fund_id, state in list(self.states.items()):
            if day > self.last_days.get(fund_id, day):
                del self.states[fund_id]
                continue
            with self.report.guarding(self.funds[fund_id], day):
                if state.rest.date < day and is_valuation_day(self.market_data.calendars[EXCHANGE], day):
                    due[fund_id] = state
        for fund_id, awaited in (
            awaited_files(due, day, self.market_data.calendars) if self.ready_only else {}
        ).items():
            self.report.awaiting[self.funds[fund_id].code] = (day, described(awaited))
            del due[fund_id], self.states[fund_id]
        return due

    def _close(self, day: date, supervisor: Supervisor) -> dict[int, _Closed]:
        """Each fund is closed, checked and packed before the next, while its books are in the processor's cache."""
        due = self._due(day)
        opening = {pk: self.openings.pop(pk) for pk in list(self.openings) if self.openings[pk].day == day}
        if not due and not opening:
            return {}
        eves = {fund_id: state.rest.date for fund_id, state in due.items()}
        facts = load_day_facts(eves, day)
        market = self._market(day, due, facts, opening.values())
        premature = day > today() and not Price.objects.filter(date=day).exists()
        lookback, navs = load_lookback(market, due, facts) if due else Lookback(), load_dealing_navs(facts)
        fund_ids = [*opening, *due]
        replaced, inputs, closed = versions_to_replace(fund_ids, day), supervisor.inputs(day, fund_ids, eves), {}
        for fund_id in sorted(fund_ids, key=lambda pk: self.funds[pk].type):  # those of a type hold much the same
            with self.report.guarding(self.funds[fund_id], day):
                if premature:
                    raise refusal(
                        f"{day} has not come yet, and has no prices", f"{day} 尚未到来，且没有当日行情", code="future"
                    )
                history, doubts = self.terms[fund_id], list[Flag]()
                if fund_id in opening:
                    result = open_books(opening[fund_id].items, history, market)
                    supervisor.take(fund_id, Standing(result.state, market), inputs)
                else:
                    previous, own, terms = due.pop(fund_id).unpacked(), facts[fund_id], history.on(day)
                    result, seen = close_day(previous, own, history, market), as_seen_by(market, terms)
                    doubts = find_doubts(
                        CheckedDay(previous, own, terms, seen, result, lookback, navs.get(fund_id, {}))
                    )
                    supervisor.take(fund_id, Standing(result.state, market, own, previous.date, previous), inputs)
                first_day = self.report.closed.get(fund_id, [day])[0]
                packed = pack_day(self.actor, fund_id, result, eves.get(fund_id), replaced.get(fund_id), first_day)
                closed[fund_id] = _Closed(packed, doubts)
                if day < self.through:
                    self.states[fund_id] = PackedState(result.state)
        return {fund_id: closed[fund_id] for fund_id in fund_ids if fund_id in closed}

    def _market(
        self, day: date, due: Mapping[int, PackedState], facts: Mapping[int, DayFacts], openings: Collection[Opening]
    ) -> Market:
        items = [item for opening in openings for item in opening.items]
        codes = {item.instrument for item in items if item.instrument}
        currencies = {item.currency for item in items}
        for fund_id, state in due.items():
            codes.update(state.held, state.rest.instruments, held_on_both_sides(state.rest), facts[fund_id].instruments)
            currencies.update(slot.currency for slot in state.rest.balances)
        return self.market_data.on(day, codes, currencies)

    def _store(self, day: date, closed: Mapping[int, _Closed], progress: Progress) -> None:
        for fund_id in self.report.failures:
            self.states.pop(fund_id, None)
        if not closed:
            return
        store_days([each.day for each in closed.values()])
        closes = {fund_id: each.day.close for fund_id, each in closed.items()}
        store_doubts(closes, {fund_id: each.doubts for fund_id, each in closed.items() if each.doubts})
        review_days(list(closed), [day], self.terms)
        for fund_id in closed:
            self.report.closed.setdefault(fund_id, []).append(day)
        progress(day, len(closed))
