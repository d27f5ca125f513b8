"""All that the checks look at."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from tuoguan.core.booking.valuer import AGREED_PRICE, BY_INDEX, CARRIED
from tuoguan.core.close import DayResult
from tuoguan.core.facts import DayFacts, Event
from tuoguan.core.instruments import Instrument
from tuoguan.core.market import Halt, Market, Quote
from tuoguan.core.sections.doubts import DoubtTerms
from tuoguan.core.state import Position, State
from tuoguan.core.terms import Terms
from tuoguan.core.valuation.debt import TERMS
from tuoguan.core.valuation.method import STATED

_NOT_THE_MARKETS = frozenset({AGREED_PRICE, BY_INDEX, CARRIED, STATED})
_NO_QUOTE = frozenset({TERMS, "par", "cost"})


def is_quoted(position: Position) -> bool:
    """Whether its price came from a market or a vendor, and not from its terms, its cost or an agreement."""
    return (
        position.price is not None
        and position.method not in _NOT_THE_MARKETS
        and position.price_source not in _NO_QUOTE
    )


class Origin(NamedTuple):
    file: int | None  # the file that a row came in
    repeats: bool = False  # an earlier day has a row with the same serial and the same figures


@dataclass(frozen=True, slots=True)
class Lookback:
    """Second sources that a close itself does not need. They serve every fund of the day."""

    prices: Mapping[str, Quote] = field(default_factory=dict)  # the last before the day, of what was traded
    rates: Mapping[str, Decimal] = field(default_factory=dict)  # the one before each of the market's
    events: Sequence[Event] = ()  # those of the last weeks, the day's own included
    origins: Mapping[str, Origin] = field(default_factory=dict)  # by the `source` of each of the day's rows
    ended_halts: Mapping[str, Halt] = field(default_factory=dict)  # those that have just ended
    repeated_prices: Mapping[str, int] = field(default_factory=dict)  # see `old_files.repeated_in`


# By class and day, each unit NAV at which an order of that day may have been dealt: ours, then the manager's.
DealingNavs = Mapping[str, Mapping[date, Sequence[Decimal]]]


@dataclass(frozen=True)
class CheckedDay:
    previous: State
    facts: DayFacts
    terms: Terms
    market: Market
    result: DayResult
    lookback: Lookback = field(default_factory=Lookback)
    navs: DealingNavs = field(default_factory=dict)

    @cached_property
    def tolerances(self) -> DoubtTerms:
        return self.terms.section(DoubtTerms)

    @cached_property
    def quoted(self) -> Sequence[Position]:
        return [each for each in self.result.state.positions.values() if is_quoted(each)]

    @cached_property
    def repriced(self) -> Sequence[tuple[Position, Position]]:
        """Of those, each that was held before and has a newer price: as it was, and as it is."""
        held = self.previous.positions
        return [
            (was, now) for now in self.quoted if (was := held.get(now.instrument)) and was.price_date != now.price_date
        ]

    def events_of(self, instrument: Instrument) -> Sequence[Event]:
        """The day's, which for shares that cannot be traded yet are those of their listed line."""
        return self._events.get(instrument.code) or self._events.get(instrument.listed_line) or ()

    @cached_property
    def _events(self) -> Mapping[str, list[Event]]:
        by_code = defaultdict(list)
        for event in self.facts.events:
            by_code[event.instrument].append(event)
        return by_code
