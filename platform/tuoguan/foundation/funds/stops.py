"""The funds that may be closed only up to some day, and why."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from tuoguan.core.text import Text
from tuoguan.runtime.discovery import Contributions


class StopKind(StrEnum):
    ENDED = "ended"  # wound up, handed over or never launched: it holds nothing here after its last day
    WAITING = "waiting"  # someone has a step to take; what it holds still counts


@dataclass(frozen=True, slots=True)
class Stop:
    kind: StopKind
    last_day: date
    reason: Text

    def has_ended_before(self, day: date) -> bool:
        return self.kind is StopKind.ENDED and self.last_day < day


@dataclass(frozen=True, slots=True)
class StopSource:
    name: str
    find: Callable[[Collection[int]], Mapping[int, Stop]]


STOPS = Contributions(StopSource, key=lambda source: source.name, wiring="stops")


def stops_of(fund_ids: Collection[int]) -> dict[int, Stop]:
    """The earliest stop of each fund that has one."""
    found = [pair for source in STOPS for pair in source.find(fund_ids).items()]
    return dict(sorted(found, key=lambda pair: pair[1].last_day, reverse=True))
