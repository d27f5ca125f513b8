"""One fund's cash and holdings, from a closed day onwards."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from tuoguan.accounting.books import models as books
from tuoguan.accounting.books.facts import instructed_from, load_day_facts, load_openings
from tuoguan.accounting.books.states import latest_closes, state_of
from tuoguan.accounting.pricing.market_data import MarketData
from tuoguan.core.calendars import DAY, EXCHANGE, valuation_days
from tuoguan.core.close import DayResult, close_day
from tuoguan.core.facts import DayFacts
from tuoguan.core.journal import Entry, Obligation
from tuoguan.core.market import Market
from tuoguan.core.money import ONE, YUAN
from tuoguan.core.opening import open_books
from tuoguan.core.payments.projection import Projection, project
from tuoguan.core.payments.sums import Settling
from tuoguan.core.problems import refusal
from tuoguan.core.state import State
from tuoguan.core.terms import TermsHistory
from tuoguan.foundation.funds.models import Fund
from tuoguan.storage.prepared import prepared

MAX_DAYS_AHEAD, MAX_DAYS_ONE_BY_ONE = 400, 70


@dataclass(frozen=True, slots=True)
class Base:
    """`obligations` are those of a take-on that has not been stored yet."""

    state: State
    obligations: tuple[Obligation, ...] = ()


class Outlook:
    """It remembers what it has worked out, so make a new one once the fund's facts have changed."""

    def __init__(self, fund: Fund, history: TermsHistory, market_data: MarketData) -> None:
        self.fund, self.history, self.market_data = fund, history, market_data
        self._bases: dict[date, Base] = {}
        self._closes: dict[int, Base] = {}
        self._projections: dict[tuple[date, date], Projection] = {}
        self._entries: dict[tuple[date, date], list[Entry]] = {}

    @cached_property
    def closed_through(self) -> date | None:
        close = latest_closes([self.fund.pk]).get(self.fund.pk)
        return close.date if close else None

    @cached_property
    def settling(self) -> Settling:
        return Settling(self.history, instructed_from([self.fund.pk]).get(self.fund.pk))

    def is_closed_through(self, day: date) -> bool:
        return self.closed_through is not None and self.closed_through >= day

    def base_before(self, day: date) -> Base:
        """The last close before the day, or else the take-on."""
        if day not in self._bases:
            eve = max(day, date.min + DAY) - DAY
            close = latest_closes([self.fund.pk], eve).get(self.fund.pk)
            close = close or books.Close.objects.current().filter(fund=self.fund).order_by("date").first()
            self._bases[day] = (
                self._base_at(close) if close else Base(self.take_on.state, tuple(self.take_on.obligations))
            )
        return self._bases[day]

    def _base_at(self, close: books.Close) -> Base:
        if close.pk not in self._closes:
            self._closes[close.pk] = Base(state_of(close))
        return self._closes[close.pk]

    @cached_property
    def take_on(self) -> DayResult:
        """The first close as it will be, for a fund that has none yet."""
        by_day = load_openings([self.fund.pk]).get(self.fund.pk)
        if not by_day:
            raise refusal(f"fund {self.fund.code} has no opening balances", f"基金 {self.fund.code} 尚无期初余额")
        day, items = max(by_day.items())
        codes, currencies = {item.instrument for item in items if item.instrument}, {item.currency for item in items}
        return open_books(items, self.history, self.market_data.on(day, codes, currencies))

    def projected(self, state: State, through: date) -> Projection:
        through = min(through, state.date + MAX_DAYS_AHEAD * DAY, self.market_data.calendars[EXCHANGE].last)
        if through <= state.date:
            return Projection(state)
        if (state.date, through) not in self._projections:
            facts, market = self._inputs(state, through)
            self._projections[state.date, through] = project(state, facts, self.history, market)
        return self._projections[state.date, through]

    def entries_ahead(self, state: State, through: date) -> list[Entry]:
        """Day by day, since each day's fees are charged on the net assets of the day before."""
        if through <= state.date:
            return []
        if through > state.date + MAX_DAYS_ONE_BY_ONE * DAY:
            raise refusal(f"the books stand at {state.date}", f"账务仅至 {state.date}", code="not_closed")
        if (key := (state.date, through)) not in self._entries:
            entries: list[Entry] = []
            for day in [*valuation_days(self.market_data.calendars[EXCHANGE], state.date, through - DAY), through]:
                facts, market = self._inputs(state, day)
                result = close_day(state, facts, self.history, market)
                state, entries = result.state, [*entries, *result.entries]
            self._entries[key] = entries
        return self._entries[key]

    def _inputs(self, state: State, day: date) -> tuple[DayFacts, Market]:
        facts = load_day_facts({self.fund.pk: state.date}, day)[self.fund.pk]
        codes = state.instruments | facts.instruments
        market = self.market_data.on(day, codes, {slot.currency for slot in state.balances})
        return facts, market.looking_ahead(state.date)

    def obligations(self, base: Base, since: date, through: date) -> list[Obligation]:
        """All that falls due from `since` on: what the base had booked, and what the facts after it will add."""
        stored = (Obligation(*row) for row in _falling_due(self.fund.pk, base.state.date, since))
        return [*stored, *base.obligations, *self.projected(base.state, through).obligations]

    def rate(self, currency: str, day: date) -> Decimal:
        return ONE if currency == YUAN else self.market_data.on(day, (), [currency]).rate(currency)


@prepared
def _falling_due(fund_id: int, booked_by: date, since: date) -> QuerySet[Any]:
    closes = books.Close.objects.current().filter(fund=fund_id, date__lte=booked_by)
    due = books.Obligation.objects.filter(close__in=closes, due__gte=since)
    return due.order_by("pk").values_list(*Obligation._fields)
