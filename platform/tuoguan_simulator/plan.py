"""What a run is, and on which of its days things happen."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property
from random import Random
from typing import Generic, TypeVar

from tuoguan_simulator.model.calendars import EXCHANGE, VALUATION, days_after
from tuoguan_simulator.model.funds import CUSTODIAN, FundType

YEARS = (2022, 2023, 2024, 2025)
SESSIONS_A_YEAR = 243
K = TypeVar("K", bound=StrEnum)


@dataclass(frozen=True)
class Plan:
    """The funds are taken on at the close of `take_on`, which is a trading day."""

    seed: int
    take_on: date
    last_day: date
    types: tuple[FundType, ...] = tuple(FundType)
    with_mistakes: bool = True
    custodian: str = CUSTODIAN
    left_out: frozenset[str] = frozenset()  # kinds of event that no agenda has
    redemptions_gathered: int = 1  # so many times rarer, and so many times larger

    @classmethod
    def whole_year(cls, seed: int) -> "Plan":
        """From a year's last trading day, over the next year's end, to the payment of its last fees."""
        year = YEARS[seed % len(YEARS)]
        return cls(
            seed, EXCHANGE.before(date(year, 1, 1)), EXCHANGE.after(date(year, 12, 31), 5), redemptions_gathered=3
        )

    @cached_property
    def days(self) -> list[date]:
        return [day for day in days_after(self.take_on, self.last_day) if VALUATION.is_open(day)]

    @cached_property
    def sessions(self) -> list[date]:
        return [day for day in self.days if EXCHANGE.is_open(day)]

    def random(self, part: str) -> Random:
        """Each part draws by itself, so that a change to one leaves the others' draws alone."""
        return Random(f"{self.seed} {part}")

    def some_sessions(self, part: str, yearly: int, spare: int) -> list[date]:
        """At least one, however short the run, and with `spare` sessions left for what follows from it."""
        early = self.sessions[: max(len(self.sessions) - spare, 1)]
        count = max(yearly * len(self.sessions) // SESSIONS_A_YEAR, 1)
        return sorted(self.random(part).sample(early, count))


class Agenda(Generic[K]):
    """The days from which each kind of thing is to happen. One that finds no occasion waits for the next."""

    def __init__(self, plan: Plan, yearly: Mapping[K, int], spare: int) -> None:
        self._days = {
            kind: plan.some_sessions(kind, count, spare) for kind, count in yearly.items() if kind not in plan.left_out
        }

    def is_due(self, kind: K, day: date) -> bool:
        days = self._days.get(kind)
        return bool(days and days[0] <= day)

    def strike_off(self, kind: K) -> None:
        del self._days[kind][0]
