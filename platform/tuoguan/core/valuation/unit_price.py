"""Methods that price one unit, whoever holds it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from operator import mul

from tuoguan.core.instruments import Instrument
from tuoguan.core.market import Market, Quote
from tuoguan.core.money import ONE, ZERO, all_to_fen, to_fen
from tuoguan.core.state import Position
from tuoguan.core.valuation.method import CARRIED_INTEREST, STATED, Eve, Valued


def in_yuan(quantity: Decimal, per_unit: Decimal, rate: Decimal) -> Decimal:
    """Rounded in its own currency, then converted and rounded again."""
    amount = to_fen(quantity * per_unit)
    return amount if rate is ONE else to_fen(amount * rate)


def all_in_yuan(quantities: Iterable[Decimal], per_unit: Iterable[Decimal], rate: Decimal) -> list[Decimal]:
    amounts = all_to_fen(map(mul, quantities, per_unit))
    return amounts if rate is ONE else all_to_fen(map(mul, amounts, repeat(rate)))


@dataclass(slots=True)
class UnitPrice:
    """In the instrument's currency. `beside` is added to the quoted price, and is rounded by itself."""

    quote: Quote
    rate: Decimal
    accrued: Decimal | None
    beside: Decimal = ZERO
    method: str = ""  # as in `Valued`

    def by(self, method: str) -> "UnitPrice":
        """Names the method that was handed over to, unless that one has handed over in turn."""
        self.method = self.method or method
        return self

    def times(self, position: Position, eve: Eve) -> Valued:
        quantity, quote, rate = position.quantity, self.quote, self.rate
        value = in_yuan(quantity, quote.price, rate) + in_yuan(quantity, self.beside, rate)
        if self.accrued is not None:
            return Valued(value, in_yuan(quantity, self.accrued, rate), quote, self.method)
        if position.interest and (carried := carried_interest(position, eve)):
            return Valued(value, carried, quote, CARRIED_INTEREST)
        return Valued(value, ZERO, quote, self.method)


@dataclass(frozen=True, slots=True, eq=False)
class PerUnit:
    """A `Method`."""

    price: Callable[[Instrument, Market], UnitPrice]

    def __call__(self, position: Position, instrument: Instrument, market: Market, eve: Eve) -> Valued:
        return self.price(instrument, market).times(position, eve)


def carried_interest(position: Position, eve: Eve) -> Decimal:
    """Interest that was stated at take-on stays until it is paid or sold, or a better figure comes."""
    before = eve.positions.get(position.instrument)
    if before is None or before.method not in (STATED, CARRIED_INTEREST):
        return ZERO
    kept = to_fen(before.interest * min(position.quantity / before.quantity, Decimal(1)))
    sign = -1 if before.quantity < 0 else 1  # what is borrowed has a negative quantity, and negative interest
    has_shrunk = abs(position.quantity) < abs(before.quantity)
    carried = min(sign * position.interest, sign * kept) if has_shrunk else sign * position.interest
    return sign * carried if carried > 0 else ZERO
