"""Holdings that rules count together, with each column of theirs read once."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from operator import itemgetter
from typing import Any, TypeVar

from tuoguan.core.limits.holdings import Holding

T = TypeVar("T")


class Group(list[Holding]):
    """Every rule of a portfolio that counts the same holdings gets the same group, so it must not be changed."""

    _codes: list[str] | None = None
    _pick: Callable[[Any], Any] | None = None
    _values: list[Decimal] | None = None

    @property
    def codes(self) -> list[str]:
        if self._codes is None:
            self._codes = [holding.instrument.code for holding in self]
        return self._codes

    @property
    def values(self) -> list[Decimal]:
        if self._values is None:
            self._values = [holding.value for holding in self]
        return self._values

    def look_up(self, by_code: Mapping[str, T]) -> Sequence[T]:
        if len(self) < 2:
            return [by_code[code] for code in self.codes]
        if self._pick is None:
            self._pick = itemgetter(*self.codes)
        return self._pick(by_code)


NOTHING = Group()
