"""Typed lists that a lower layer reads and a higher one fills, so that neither imports upwards.

A list that names its module of `wiring/` has it loaded when it is first read, so a command loads only what it uses.
"""

import pkgutil
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from threading import RLock
from types import ModuleType
from typing import Generic, TypeVar

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")


class Contributions(Generic[T]):
    """What the apps add of one kind, in the order of adding. `key` names an item, and no two may share a name."""

    def __init__(self, *kinds: type[T], key: Callable[[T], str] | None = None, wiring: str = "") -> None:
        self.kinds, self._key, self.wiring = kinds, key, wiring
        self._items: dict[object, T] = {}
        self._parts: list[Callable[[], Iterable[T]]] = []
        self._loading = RLock()

    def add(self, *items: T) -> None:
        for item in items:
            if not isinstance(item, self.kinds):
                raise ImproperlyConfigured(f"{item!r} is no {self._title}")
            name = self._key(item) if self._key else len(self._items)
            if self._items.setdefault(name, item) is not item:
                raise ImproperlyConfigured(f"there are two of {self._title} named {name!r}")

    def add_when_read(self, *parts: Callable[[], Iterable[T]]) -> None:
        """For a list that is slow to load, and of which a command wants one item."""
        self._parts += parts

    def named(self, name: str) -> T | None:
        self._fill(until=name)
        return self._items.get(name)

    def __iter__(self) -> Iterator[T]:
        self._fill()
        if not self._items:  # reading an empty list would switch a control off in silence
            raise ImproperlyConfigured(f"no {self._title} has been added yet")
        return iter(self._items.values())

    def _fill(self, until: str | None = None) -> None:
        _load(self.wiring)
        with self._loading:
            while self._parts and until not in self._items:
                self.add(*self._parts[0]())
                del self._parts[0]

    @property
    def _title(self) -> str:
        return " or ".join(kind.__name__ for kind in self.kinds)


class Steps(Generic[T]):
    """What follows something, in one written order. Each step is given the same value, in the same transaction."""

    def __init__(self, name: str, wiring: str = "") -> None:
        self.name, self.wiring = name, wiring
        self.steps: tuple[Callable[[T], None], ...] = ()

    def define(self, *steps: Callable[[T], None]) -> None:
        if self.steps:
            raise ImproperlyConfigured(f"what follows {self.name} is defined twice")
        if strays := [step for step in steps if not callable(step)]:
            raise ImproperlyConfigured(f"{strays[0]!r} cannot follow {self.name}")
        self.steps = steps

    def run(self, value: T) -> None:
        _load(self.wiring)
        if not self.steps:
            raise ImproperlyConfigured(f"what follows {self.name} has not been defined")
        for step in self.steps:
            step(value)


def _load(wiring: str) -> None:
    """At every reading: another thread then waits for the whole list, and a module that failed fails again."""
    if wiring:
        import_module(f"{settings.WIRING}.{wiring}")


def import_all(package: ModuleType) -> None:
    """Import every module of a package, by name, so that none can be forgotten."""
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
