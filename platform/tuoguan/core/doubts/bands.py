"""The range in which a price can lie, given an earlier one."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tuoguan.core.calendars import days_after
from tuoguan.core.doubts.day import CheckedDay
from tuoguan.core.ex_prices import ex_price
from tuoguan.core.instruments import (
    DEBT_SECURITIES,
    EQUITY_LINKED_BONDS,
    STOCKS,
    FundCategory,
    Instrument,
    InstrumentKind,
)
from tuoguan.core.money import FEN, ONE, ZERO, to_fen
from tuoguan.core.sections.doubts import DoubtTerms
from tuoguan.core.sessions import trading_calendar

MOST_SESSIONS = 5  # over a longer gap the limits would compound until anything passed
SESSIONS_WITH_NO_LIMIT = 5  # of a new listing
_GROWTH_BOARDS = {"SH": ("688", "689"), "SZ": ("30",)}
_WITH_LIMITS = ("SH", "SZ", "BJ")  # where a share comes back from a halt within one day's limit of its last close
_UNBOUNDED = (InstrumentKind.OPTION, InstrumentKind.WARRANT)
_STEADY_FUNDS = (FundCategory.BOND, FundCategory.MONEY)


@dataclass(frozen=True, slots=True)
class Band:
    reference: Decimal  # the earlier price, after the day's events
    limit: Decimal  # for one session
    low: Decimal
    high: Decimal

    def holds(self, price: Decimal) -> bool:
        return self.low <= price <= self.high


def daily_limit(instrument: Instrument, terms: DoubtTerms) -> Decimal:
    kind = instrument.kind
    if kind in STOCKS:
        return _of_shares(instrument, terms)
    if kind in _UNBOUNDED:
        return terms.unbounded_move
    if kind in EQUITY_LINKED_BONDS:
        return terms.convertible_move
    if kind in DEBT_SECURITIES or kind == InstrumentKind.BOND_FUTURE:
        return terms.bond_move
    if kind == InstrumentKind.FUND:
        return terms.bond_move if instrument.fund_category in _STEADY_FUNDS else terms.fund_move
    return (
        terms.index_future_move
        if kind == InstrumentKind.INDEX_FUTURE and not instrument.is_overseas
        else terms.other_move
    )


def _of_shares(instrument: Instrument, terms: DoubtTerms) -> Decimal:
    market = instrument.market
    if market == "BJ":
        return terms.beijing_move
    if market not in _GROWTH_BOARDS or instrument.lock_up_ends:  # a lock-up's discount moves too
        return terms.other_move
    return terms.growth_board_move if instrument.code.startswith(_GROWTH_BOARDS[market]) else terms.main_board_move


def limit_on(day: CheckedDay, instrument: Instrument) -> Decimal:
    listed = instrument.listing_date
    is_new = listed is not None and sessions_between(day, instrument, listed, day.market.day) < SESSIONS_WITH_NO_LIMIT
    return day.tolerances.unbounded_move if is_new else daily_limit(instrument, day.tolerances)


def sessions_between(day: CheckedDay, instrument: Instrument, after: date, through: date) -> int:
    calendar = trading_calendar(day.market, day.terms, instrument)
    start = max(after, calendar.first, date.fromordinal(through.toordinal() - 60))  # more would change no answer
    halt = day.lookback.ended_halts.get(instrument.code) if instrument.market in _WITH_LIMITS else None
    traded = (
        each for each in days_after(start, through) if not (halt and halt.since <= each <= (halt.through or each))
    )
    return sum(map(calendar.is_open, traded))


def band_after(day: CheckedDay, instrument: Instrument, price: Decimal, priced_on: date, through: date) -> Band:
    """Where the price can be on `through`, each session's limit being rounded to the fen as the exchanges round it."""
    events, limit = day.events_of(instrument), limit_on(day, instrument)
    low = high = reference = ex_price(price, events)
    fall = ONE - limit if limit < ONE else ONE / (ONE + limit)
    for _ in range(min(max(sessions_between(day, instrument, priced_on, through), 1), MOST_SESSIONS)):
        low, high = low * fall, high * (ONE + limit)
        low, high = min(low, to_fen(low)), max(high, to_fen(high))
    slack = FEN if events else ZERO  # the exchange rounds the reference price too
    return Band(reference, limit, low - slack, high + slack)
