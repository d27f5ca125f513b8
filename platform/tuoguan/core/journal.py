"""Double-entry records, and what else a day's booking gives out."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tuoguan.core.text import Text


class Line(NamedTuple):
    """`amount` is in yuan, debit positive. `quantity` counts units, or money where `currency` is set."""

    account: str
    amount: Decimal
    detail: str = ""
    quantity: Decimal | None = None
    currency: str = ""


class Entry(NamedTuple):
    kind: str
    lines: tuple[Line, ...]
    source: str = ""


class Obligation(NamedTuple):
    """Cash that falls due, positive when it comes in."""

    due: date
    venue: str
    currency: str
    amount: Decimal
    kind: str
    source: str = ""
    deal: str = ""  # if the books keep it apart from the venue's other sums of the day


@dataclass(frozen=True, slots=True)
class Flag:
    """Something that a person should look at, though the day could be closed."""

    code: str
    subject: str
    message: Text
    found: Decimal | None = None  # the figure in question, where there is one, and what it was held against
    expected: Decimal | None = None
    source: str = ""
