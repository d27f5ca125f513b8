"""Chores that workers run in every bank. They are listed in `wiring/chores.py`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

from tuoguan.runtime.discovery import Contributions

TICK_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Periodic:
    name: str
    every_seconds: int
    run: Callable[[], object]

    def is_due(self, timestamp: int) -> bool:
        return timestamp % self.every_seconds < TICK_SECONDS


CHORES = Contributions(Periodic, key=lambda chore: chore.name, wiring="chores")


@cache
def chores() -> Mapping[str, Periodic]:
    return {chore.name: chore for chore in CHORES}
