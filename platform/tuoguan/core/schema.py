"""The building blocks of terms: strict frozen records, and percentages written as people write them, and their words.

A term is `Annotated[type, Text(en, zh)]`, with any `Hint` and `Choices`. Its form and its messages are made from these.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer

from tuoguan.core.money import plain
from tuoguan.core.text import Text, chinese


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_by_name=True, str_strip_whitespace=True, defer_build=True
    )
    __slots__ = ("_hashed",)

    def __hash__(self) -> int:
        """Kept, since rules and their parts are the keys of what a close works out, and hashing one is slow."""
        try:
            return self._hashed  # type: ignore[attr-defined]
        except AttributeError:
            object.__setattr__(self, "_hashed", hashed := hash(tuple(map(self.__dict__.get, type(self).model_fields))))
            return hashed


class Hint(Text):
    """A line of help beside a term."""


class WhenEmpty(Text):
    """What an empty list means, for a term where that differs from giving no list."""


class Notation(Enum):
    """How a term is written. It follows from the type, unless an annotation names one."""

    TEXT = auto()
    WHOLE_NUMBER = auto()
    NUMBER = auto()
    PERCENT = auto()
    DAY = auto()
    TIME = auto()
    SPAN = auto()
    BOUND = auto()
    CHOICE = auto()
    PAIR = auto()
    LIST = auto()
    TABLE = auto()
    RECORD = auto()
    # Only in annotations.
    UNSHOWN = auto()  # no person writes it
    INLINE = auto()  # a record whose terms stand among those of the record that has it
    BARE = auto()  # a list whose only item may be written by itself


@dataclass(frozen=True, eq=False)
class Choices:
    """The title of each value that a term offers. With `others`, a person may type a code that is not listed."""

    source: Mapping[Any, str] | Callable[[], Mapping[Any, str]]
    others: bool = False
    in_any_script: bool = False  # such a code may be Chinese; otherwise Chinese is taken for a mistyped title

    @property
    def titles(self) -> Mapping[Any, str]:
        return self.source() if callable(self.source) else self.source


def fault(en: str, zh: str) -> ValueError:
    """What a term's own check raises."""
    return ValueError(Text(en, zh))


def not_among(value: object, titles: Mapping[Any, str]) -> ValueError:
    return fault(
        f"{value} is not one of {', '.join(titles)}",
        f"{value} 不在可选范围内，可选：{'、'.join(map(chinese, titles.values()))}",
    )


def percent(written: object) -> Decimal:
    """A fraction from "1.20%". A bare number is refused, since 0.5 could mean 0.5% or 50%."""
    if isinstance(written, str):
        found = re.fullmatch(r"\s*([0-9]{1,6}(?:\.[0-9]{1,10})?)\s*%\s*", unicodedata.normalize("NFKC", written))
        if found:
            return Decimal(found[1]).scaleb(-2)
    raise fault(
        f'{written} is not a percentage; write it in quotes with its sign, like "1.20%"',
        f"{written} 不是百分比，请按 1.20% 的格式填写",
    )


def as_percent(fraction: Decimal) -> str:
    return f"{plain(fraction.scaleb(2))}%"


Percent = Annotated[Decimal, BeforeValidator(percent), PlainSerializer(as_percent, return_type=str), Notation.PERCENT]
