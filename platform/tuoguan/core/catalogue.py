"""Every instrument that a bank knows, and what is worked out from all of them at once."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NoReturn, TypeVar

from tuoguan.core.instruments import Instrument

T = TypeVar("T")


class Catalogue(dict[str, Instrument]):
    """By code. It cannot be changed, so its indexes serve every day and fund for as long as it is kept."""

    def __init__(self, instruments: Mapping[str, Instrument]) -> None:
        super().__init__(instruments)
        self._indexes: dict[Hashable, tuple[object, Any]] = {}

    def index(self, name: Hashable, work_out: Callable[[], T], given: object = None) -> T:
        """`given` is all else that it rests on. Of each name, only the last is kept."""
        found = self._indexes.get(name)
        if found is None or found[0] != given:
            found = self._indexes[name] = given, work_out()
        return found[1]

    def codes_where(self, test: Callable[[Instrument], object]) -> frozenset[str]:
        """`test` is the name of the index too, so it must be a function of a module, and read nothing else."""
        return self.index(test, lambda: frozenset(code for code, each in self.items() if test(each)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Catalogue, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("the instruments are shared, and cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse
