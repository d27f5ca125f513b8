"""What happened, told to whoever listens, inside the transaction that made it happen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from tuoguan.runtime.discovery import Steps


@dataclass(frozen=True, slots=True)
class Event:
    name: str  # such as "breach.opened"
    fund_id: int
    detail: Mapping[str, str | None]


AFTER_EVENTS: Steps[Sequence[Event]] = Steps("an event", wiring="after_events")


def announce(events: Iterable[Event]) -> None:
    if listed := list(events):
        AFTER_EVENTS.run(listed)
