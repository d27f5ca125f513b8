"""Rounding, which is always half away from zero and always asked for by name."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

YUAN = "CNY"
ZERO = Decimal("0.00")
ONE = Decimal(1)
HUNDRED = Decimal(100)
FEN = Decimal("0.01")


def to_fen(amount: Decimal) -> Decimal:
    return amount.quantize(FEN, ROUND_HALF_UP) or ZERO  # never a negative zero


def all_to_fen(amounts: Iterable[Decimal]) -> list[Decimal]:
    return [amount.quantize(FEN, ROUND_HALF_UP) or ZERO for amount in amounts]


def to_places(number: Decimal, places: int) -> Decimal:
    rounded = number.quantize(_last_place(places), ROUND_HALF_UP)
    return rounded or abs(rounded)


@cache
def _last_place(places: int) -> Decimal:
    return ONE.scaleb(-places)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def plain(number: Decimal) -> str:
    """A number as exports write it: no exponent and no separators."""
    return format(number, "f")
