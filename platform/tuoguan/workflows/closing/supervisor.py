"""Supervise the days of a batch as they are closed, and measure again the sister funds that closed before."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import latest_closes, load_states
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.close import DayResult, close_day
from tuoguan.core.facts import DayFacts
from tuoguan.core.journal import Flag
from tuoguan.core.kinds import HoldingAction
from tuoguan.core.limits.breaches import SupervisedDay, paid_for_purchases
from tuoguan.core.limits.portfolio import Portfolio, portfolio_of
from tuoguan.core.limits.reference import Reference
from tuoguan.core.limits.supervise import supervise
from tuoguan.core.market import Market
from tuoguan.core.market_view import as_seen_by
from tuoguan.core.money import ZERO
from tuoguan.core.problems import Refusal
from tuoguan.core.state import State
from tuoguan.foundation.funds.models import Fund
from tuoguan.foundation.funds.stops import Stop
from tuoguan.foundation.funds.terms import TermsBook
from tuoguan.oversight.supervision.inputs import FundInputs, Reports, load_reference
from tuoguan.oversight.supervision.lists import ListBook
from tuoguan.oversight.supervision.register import BreachRegister, Scope
from tuoguan.oversight.supervision.results import Measured, store_results
from tuoguan.workflows.closing.report import CloseReport


@dataclass(frozen=True, slots=True)
class ComputedDay:
    """A day that has just been computed. A take-on has no `previous`, and is not supervised."""

    result: DayResult
    market: Market
    previous: State | None = None
    facts: DayFacts = field(default_factory=DayFacts)
    doubts: Sequence[Flag] = ()


@dataclass(frozen=True, slots=True)
class _Standing:
    """A fund as it stood on the day being supervised. `eve` is set if that very day is to be measured."""

    state: State
    market: Market
    facts: DayFacts
    eve: date | None
    previous: State | None = None


@dataclass(frozen=True, slots=True)
class _Inputs:
    reference: Reference
    of_funds: FundInputs
    reports: Reports


class Supervisor:
    def __init__(
        self,
        funds: Mapping[int, Fund],
        terms: TermsBook,
        market_data: MarketData,
        report: CloseReport,
        latest: Mapping[int, Close],
        stops: Mapping[int, Stop],
        first_day: date,
    ) -> None:
        self.funds, self.terms, self.market_data, self.report = funds, terms, market_data, report
        self.lists = ListBook(funds)
        self._stops = stops
        self.register = BreachRegister(funds, first_day)
        self._closed_through = {fund_id: close.date for fund_id, close in latest.items()}
        self._moved: set[int] = set()  # managers with a fund that this run has closed

    def supervise(self, day: date, closed: Mapping[int, ComputedDay]) -> None:
        """A fund whose supervision fails is added to the report's failures, and its day must not be stored."""
        self._moved |= {self.funds[fund_id].manager_id for fund_id in closed}
        ended = {pk for pk, stop in self._stops.items() if stop.has_ended_before(day)}
        sisters = [
            pk
            for pk, fund in self.funds.items()
            if fund.manager_id in self._moved and pk not in closed and pk not in ended
        ]
        if not closed and not self._closed_before(day, sisters):
            return
        standings = self._stored_standings(day, sisters) | {
            pk: _Standing(c.result.state, c.market, c.facts, c.previous.date if c.previous else None, c.previous)
            for pk, c in closed.items()
        }
        by_manager: dict[int, dict[int, _Standing]] = defaultdict(dict)
        for fund_id, standing in standings.items():
            by_manager[self.funds[fund_id].manager_id][fund_id] = standing
        reference, eves = load_reference(day, False), {pk: each.eve for pk, each in standings.items() if each.eve}
        inputs = _Inputs(reference, FundInputs(day, eves, self.lists), Reports(day, by_manager, reference))
        measured: dict[Scope, Measured] = {}
        for manager_id, group in by_manager.items():
            measured |= self._measure_manager(manager_id, group, closed, inputs)
        for scope, each in measured.items():
            self.register.update(scope, day, each.supervised.breaches)
        store_results(day, measured)

    def finish(self) -> None:
        self.register.store()

    def _closed_before(self, day: date, fund_ids: Sequence[int]) -> bool:
        ahead = [fund_id for fund_id in fund_ids if self._closed_through.get(fund_id, date.min) >= day]
        return bool(ahead) and Close.objects.current().filter(fund__in=ahead, date=day).exists()

    def _stored_standings(self, day: date, fund_ids: Sequence[int]) -> dict[int, _Standing]:
        closes = latest_closes(fund_ids, day) if fund_ids else {}
        if not closes:
            return {}
        states = load_states(closes.values())
        eves = {pk: close.previous_date for pk, close in closes.items() if close.date == day and close.previous_date}
        facts = load_day_facts(eves, day)
        codes = {code for state in states.values() for code in state.positions}
        codes.update(trade.instrument for each in facts.values() for trade in each.trades)
        market = self.market_data.on(
            day, codes, {slot.currency for state in states.values() for slot in state.balances}
        )
        return {pk: _Standing(state, market, facts.get(pk, DayFacts()), eves.get(pk)) for pk, state in states.items()}

    def _measure_manager(
        self, manager_id: int, group: Mapping[int, _Standing], closed: Mapping[int, ComputedDay], inputs: _Inputs
    ) -> dict[Scope, Measured]:
        day = inputs.of_funds.day
        portfolios = {pk: self._portfolio(pk, each, inputs) for pk, each in group.items()}
        manager = inputs.reports.with_those_here(manager_id, list(portfolios.values()))
        behind, reported = self._behind(manager_id, day, group), inputs.reports.as_of.get(manager_id)
        measured: dict[Scope, Measured] = {}
        for fund_id, standing in group.items():
            if standing.eve is None:
                continue
            with self.report.guarding(self.funds[fund_id], day):
                today = self._supervised_day(fund_id, standing, standing.eve, portfolios[fund_id], inputs)
                found = {
                    across: supervise(today, across, self.register.open_before((fund_id, across), day), manager)
                    for across in (("fund", "manager") if fund_id in closed else ("manager",))
                }
                measured[fund_id, "manager"] = Measured(found["manager"], manager_id, behind, reported)
                if fund_id in closed:
                    measured[fund_id, "fund"] = Measured(found["fund"])
        return measured

    def _portfolio(self, fund_id: int, standing: _Standing, inputs: _Inputs) -> Portfolio:
        state, market, previous = standing.state, standing.market, standing.previous
        try:
            terms = self.terms[fund_id].on(market.day)
        except Refusal:  # its holdings still count for its sisters, whatever is wrong with its terms
            return portfolio_of(state, market, {}, reference=inputs.reference)
        before = previous.net_assets if previous else None
        return inputs.of_funds.portfolio(
            fund_id, state, as_seen_by(market, terms), inputs.reference, terms, standing.facts.trades, before
        )

    def _behind(self, manager_id: int, day: date, group: Mapping[int, _Standing]) -> dict[str, str | None]:
        """The manager's funds that are counted as of an earlier day, or could not be counted at all."""
        behind: dict[str, str | None] = {
            self.funds[pk].code: each.state.date.isoformat() for pk, each in group.items() if each.state.date < day
        }
        failed = (failure.fund for pk, failure in self.report.failures.items() if pk not in group)
        return behind | {fund.code: None for fund in failed if fund.manager_id == manager_id}

    def _supervised_day(
        self, fund_id: int, standing: _Standing, eve: date, portfolio: Portfolio, inputs: _Inputs
    ) -> SupervisedDay:
        history, day = self.terms[fund_id], standing.state.date

        unchosen = [row for row in standing.facts.exercises if row.action == HoldingAction.REINVESTMENT]

        @cache
        def without_acts() -> Portfolio | None:
            previous = standing.previous or load_states(latest_closes([fund_id], eve).values())[fund_id]
            facts = replace(standing.facts, trades=(), exercises=unchosen)
            try:
                result = close_day(previous, facts, history, standing.market, flag_prices=False)
            except Refusal:
                return None  # what was sold out today may have no price today
            return self._portfolio(fund_id, replace(standing, state=result.state, facts=facts), inputs)

        exercised = len(standing.facts.exercises) > len(unchosen)
        paid = paid_for_purchases(standing.previous, standing.state) if standing.previous else ZERO
        return SupervisedDay(history.on(day), portfolio, eve, without_acts, exercised, paid)
