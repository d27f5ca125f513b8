"""Holdings that rules count together, with each column of theirs read once."""

from decimal import Decimal

from tuoguan.core.limits.holdings import Holding


class Group(list[Holding]):
    """Every rule of a portfolio that counts the same holdings gets the same group, so it must not be changed."""

    _codes: list[str] | None = None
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


NOTHING = Group()
