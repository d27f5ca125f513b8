"""Bounds as people write them: "10%", "60%-95%", "120 days", "3 years", "none" or "unknown"."""

import re
import unicodedata
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator

from tuoguan.core.money import plain
from tuoguan.core.schema import Notation, fault

Unit = Literal["%", "days", "years"]
_UNITS: dict[str, Unit] = {"%": "%", "days": "days", "天": "days", "years": "years", "year": "years", "年": "years"}
UNKNOWN_BOUND = "unknown"  # there is a bound, and until it is given the rule has no data
UNITS_IN_CHINESE = {"%": "%", "days": "天", "years": "年"}
_NUMBER = r"([0-9]{1,6}(?:\.[0-9]{1,10})?)"
_BOUND = re.compile(rf"(?:{_NUMBER}({'|'.join(_UNITS)})?[-–—~至]+)?{_NUMBER}({'|'.join(_UNITS)})")


class Written(NamedTuple):
    """Percentages are fractions. `low` is set for a range alone."""

    low: Decimal | None
    high: Decimal
    unit: Unit


def read_bound(text: object) -> Written:
    found = _BOUND.fullmatch("".join(unicodedata.normalize("NFKC", text).split())) if isinstance(text, str) else None
    if found is None or found[2] not in (None, found[4]):
        raise fault(
            f'{text} is not a bound; write it in quotes, like "10%", "60%-95%", "120 days" or "none"',
            f"{text} 不是限额，请带上单位，如 10%、60%-95%、120天或 3年",
        )
    unit = _UNITS[found[4]]
    scale = -2 if unit == "%" else 0
    low, high = Decimal(found[1]).scaleb(scale) if found[1] else None, Decimal(found[3]).scaleb(scale)
    if low is not None and low > high:
        raise fault(f"{text} is not a range; the lower end comes first", f"{text} 不是区间，下限须在前")
    return Written(low, high, unit)


def in_unit(level: Decimal, unit: str) -> Decimal:
    """A level as it is shown beside a reading: 10 for 10%."""
    return level.scaleb(2) if unit == "%" else level


def from_unit(shown: Decimal, unit: str) -> Decimal:
    return shown.scaleb(-2) if unit == "%" else shown


def written(level: Decimal, unit: str) -> str:
    return plain(in_unit(level, unit)) + ("%" if unit == "%" else f" {unit}")


def _level(given: object) -> Decimal:
    if isinstance(given, Decimal):  # from a rule that is being amended; terms never hold one
        return given
    low, level, _ = read_bound(given)
    if low is not None:
        raise fault(f"{given} is a range, and one figure is wanted", f"{given} 是区间，此处只能填一个数值")
    return level


Level = Annotated[Decimal, BeforeValidator(_level), Notation.BOUND]
