"""What a valuation method is given, and what it gives back."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tuoguan.core.instruments import Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.state import Position

STATED = "stated"  # the method of a holding whose value was given at take-on
CARRIED_INTEREST = "price_and_carried_interest"


class Eve(NamedTuple):
    """The previous close: its day, and each holding as it was carried then. A take-on has no holdings in it."""

    day: date
    positions: Mapping[str, Position]


class Valued(NamedTuple):
    """In yuan, with the quote that was used."""

    value: Decimal
    interest: Decimal
    quote: Quote
    method: str = ""  # what was applied, where the method that was chosen handed over to another
    amortised: bool = False  # the value is the new cost, and its change is interest income


# The position has today's trades and events in it, at what they cost.
Method = Callable[[Position, Instrument, Market, Eve], Valued]


def applied(name: str, valued: Valued) -> Valued:
    return valued if valued.method else Valued(valued.value, valued.interest, valued.quote, name, valued.amortised)
