"""Supervise the days of a batch as they are closed, and measure again the sister funds that closed before."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cache, partial

from tuoguan.accounting.books.facts import load_day_facts
from tuoguan.accounting.books.models import Close
from tuoguan.accounting.books.states import latest_closes, load_packed_states, load_states
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.close import close_day
from tuoguan.core.facts import DayFacts, Trade
from tuoguan.core.kinds import HoldingAction
from tuoguan.core.limits.breaches import SupervisedDay, paid_for_purchases
from tuoguan.core.limits.portfolio import Portfolio, portfolio_of
from tuoguan.core.limits.reference import Reference
from tuoguan.core.limits.supervise import count_for_manager, supervise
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
from tuoguan.oversight.supervision.results import Measured
from tuoguan.workflows.closing.counted import Counted
from tuoguan.workflows.closing.earlier import results_that_stand
from tuoguan.workflows.closing.report import CloseReport


@dataclass(frozen=True, slots=True)
class Standing:
    """A fund as it stood on the day being supervised. `eve` is set if that very day is to be measured.

    `previous` is its state on that eve, if the day has just been computed from it.
    """

    state: State
    market: Market
    facts: DayFacts = field(default_factory=DayFacts)
    eve: date | None = None
    previous: State | None = None


@dataclass(frozen=True, slots=True)
class Inputs:
    reference: Reference
    of_funds: FundInputs


class Supervisor:
    """A fund whose supervision fails is added to the report's failures, and its day must not be stored."""

    def __init__(
        self,
        funds: Mapping[int, Fund],
        terms: TermsBook,
        market_data: MarketData,
        report: CloseReport,
        closed_through: Mapping[int, date],
        stops: Mapping[int, Stop],
        first_day: date,
    ) -> None:
        self.funds, self.terms, self.market_data, self.report = funds, terms, market_data, report
        self.lists = ListBook(())
        self._stops = stops
        self.register = BreachRegister(funds, first_day)
        self._closed_through = closed_through
        self._moved: set[int] = set()  # managers with a fund that this run has closed
        # Managers whose funds it has all measured. Their breaches are being carried forward, so no day may be left out.
        self._added_up: set[int] = set()
        self._counted: dict[int, Counted] = {}

    def inputs(self, day: date, fund_ids: Collection[int], eves: Mapping[int, date]) -> Inputs:
        self.lists.read(fund_ids)
        return Inputs(load_reference(day, False), FundInputs(day, eves, self.lists))

    def take(self, fund_id: int, standing: Standing, inputs: Inputs) -> None:
        """Count a fund for its manager's rules. If its day has just been computed, measure its own rules too."""
        market, facts, previous, eve = standing.market, standing.facts, standing.previous, standing.eve
        before = previous.net_assets if previous else None
        portfolio_from = partial(self._portfolio, fund_id, market, inputs, before)
        portfolio = portfolio_from(standing.state, facts.trades)
        counted = self._counted[fund_id] = Counted(portfolio, standing.state.date, portfolio_from)
        self._moved.add(self.funds[fund_id].manager_id)
        if eve is None:
            return
        with self.report.guarding(self.funds[fund_id], market.day):
            without_acts = partial(self._without_acts, fund_id, market, facts, eve, portfolio_from)
            exercised = any(row.action != HoldingAction.REINVESTMENT for row in facts.exercises)
            paid = paid_for_purchases(previous, standing.state) if previous else ZERO
            terms = self.terms[fund_id].on(market.day)
            today = SupervisedDay(terms, portfolio, eve, cache(without_acts), exercised, paid)
            if previous:
                at_hand = replace(today, without_acts=cache(partial(without_acts, previous)))
                counted.own = supervise(at_hand, "fund", self.register.open_before((fund_id, "fund"), market.day))
            count_for_manager(today)
            counted.today = today

    def measure_managers(self, day: date, reopened: Collection[int]) -> dict[Scope, Measured]:
        """Once the day's funds have been taken: their manager rules, and their sisters'. With all that was measured."""
        measured = self._standing(day, reopened)
        moved = self._moved - {each.manager_id for each in measured.values()}
        sisters = [
            pk
            for pk, fund in self.funds.items()
            if fund.manager_id in moved
            and pk not in self._counted
            and not (pk in self._stops and self._stops[pk].has_ended_before(day))
        ]
        if self._counted or self._closed_before(day, sisters):
            self._take_stored(day, sisters)
            by_manager = self._by_manager()
            self._added_up |= by_manager.keys()
            reports = Reports(day, by_manager, load_reference(day, False))
            for manager_id, group in by_manager.items():
                measured |= self._measure_manager(day, manager_id, group, reports)
        self._counted = {}
        for scope, each in measured.items():
            self.register.update(scope, day, each.supervised.breaches)
        return measured

    def _by_manager(self) -> dict[int, dict[int, Counted]]:
        by_manager: dict[int, dict[int, Counted]] = defaultdict(dict)
        for fund_id in filter(self._counted.__contains__, self.funds):
            by_manager[self.funds[fund_id].manager_id][fund_id] = self._counted[fund_id]
        return by_manager

    def _standing(self, day: date, reopened: Collection[int]) -> dict[Scope, Measured]:
        """Of the managers whose totals are as before their funds were reopened. Those funds are then done with."""
        unsettled = self._added_up | {failure.fund.manager_id for failure in self.report.failures.values()}
        groups = {
            manager_id: group
            for manager_id, group in self._by_manager().items()
            if manager_id not in unsettled and all(pk in reopened for pk in group)
        }
        measured = results_that_stand(day, groups, self.funds, self.terms, self.register)
        self._counted = {pk: each for pk, each in self._counted.items() if (pk, "manager") not in measured}
        return measured

    def finish(self) -> None:
        self.register.store()

    def _closed_before(self, day: date, fund_ids: Sequence[int]) -> bool:
        ahead = [fund_id for fund_id in fund_ids if self._closed_through.get(fund_id, date.min) >= day]
        return bool(ahead) and Close.objects.current().filter(fund__in=ahead, date=day).exists()

    def _take_stored(self, day: date, fund_ids: Sequence[int]) -> None:
        if not (closes := latest_closes(fund_ids, day) if fund_ids else {}):
            return
        states = load_packed_states(closes.values())
        eves = {pk: close.previous_date for pk, close in closes.items() if close.date == day and close.previous_date}
        facts, inputs = load_day_facts(eves, day), self.inputs(day, states, eves)
        codes = {code for state in states.values() for code in state.held}
        codes.update(trade.instrument for each in facts.values() for trade in each.trades)
        currencies = {slot.currency for state in states.values() for slot in state.rest.balances}
        market = self.market_data.on(day, codes, currencies)
        for pk in sorted(states, key=lambda pk: self.funds[pk].type):
            self.take(pk, Standing(states[pk].unpacked(), market, facts.get(pk, DayFacts()), eves.get(pk)), inputs)

    def _measure_manager(
        self, day: date, manager_id: int, group: Mapping[int, Counted], reports: Reports
    ) -> dict[Scope, Measured]:
        by_age = sorted(group.values(), key=lambda each: (each.as_of, each.own is not None))
        manager = reports.with_those_here(manager_id, [each.portfolio for each in reversed(by_age)])
        behind, reported = self._behind(manager_id, day, group), reports.as_of.get(manager_id)
        measured: dict[Scope, Measured] = {}
        for fund_id, each in group.items():
            if each.today is None or (each.own and fund_id in self.report.failures):
                continue
            with self.report.guarding(self.funds[fund_id], day):
                found = supervise(each.today, "manager", self.register.open_before((fund_id, "manager"), day), manager)
                measured[fund_id, "manager"] = Measured(found, manager_id, behind, reported)
                if each.own:
                    measured[fund_id, "fund"] = Measured(each.own)
        return measured

    def _portfolio(
        self,
        fund_id: int,
        market: Market,
        inputs: Inputs,
        before: Decimal | None,
        state: State,
        trades: Sequence[Trade] = (),
    ) -> Portfolio:
        try:
            terms = self.terms[fund_id].on(market.day)
        except Refusal:  # its holdings still count for its sisters, whatever is wrong with its terms
            return portfolio_of(state, market, {}, reference=inputs.reference)
        seen = as_seen_by(market, terms)
        return inputs.of_funds.portfolio(fund_id, state, seen, inputs.reference, terms, trades, before)

    def _behind(self, manager_id: int, day: date, group: Mapping[int, Counted]) -> dict[str, str | None]:
        """The manager's funds that are counted as of an earlier day, or could not be counted at all."""
        behind: dict[str, str | None] = {
            self.funds[pk].code: each.as_of.isoformat() for pk, each in group.items() if each.as_of < day
        }
        failed = (failure.fund for pk, failure in self.report.failures.items() if pk not in group)
        return behind | {fund.code: None for fund in failed if fund.manager_id == manager_id}

    def _without_acts(
        self,
        fund_id: int,
        market: Market,
        facts: DayFacts,
        eve: date,
        portfolio_from: Callable[[State], Portfolio],
        previous: State | None = None,
    ) -> Portfolio | None:
        previous = previous or load_states(latest_closes([fund_id], eve).values())[fund_id]
        unchosen = [row for row in facts.exercises if row.action == HoldingAction.REINVESTMENT]
        idle = replace(facts, trades=(), exercises=unchosen)
        try:
            result = close_day(previous, idle, self.terms[fund_id], market, flag_prices=False)
        except Refusal:
            return None  # what was sold out today may have no price today
        return portfolio_from(result.state)
