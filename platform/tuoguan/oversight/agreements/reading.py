"""What was read from an agreement, as it is stored, and the current draft set beside it."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

from tuoguan.core.text import Text
from tuoguan.readers.agreement.findings import Conflict, Unread, Value
from tuoguan.readers.agreement.stand_ins import placeholders_in
from tuoguan.readers.agreement.terms_file import toml_value

if TYPE_CHECKING:
    from tuoguan.readers.agreement.drafting import Draft


@dataclass(frozen=True, slots=True)
class Reading:
    """Kept with the agreement, so that a later release's reader cannot change what people confirmed."""

    terms: Mapping[str, Value]
    unread: Sequence[Unread]
    conflicts: Sequence[Conflict]

    @staticmethod
    def stored(draft: "Draft") -> dict[str, Any]:
        found = draft.findings
        return {
            "terms": [[key, *_row(term)] for key, term in draft.terms.items()],
            "unread": [[each.clause, each.text, each.reason, each.reason.zh, each.keys] for each in found.unread],
            "conflicts": [
                [each.key, each.message, each.message.zh, [_row(side) for side in each.sides]]
                for each in found.conflicts
            ],
        }

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            {key: Value(*row) for key, *row in stored["terms"]},
            [Unread(clause, text, Text(en, zh), tuple(keys)) for clause, text, en, zh, keys in stored["unread"]],
            [
                Conflict(key, Text(en, zh), tuple(Value(*side) for side in sides))
                for key, en, zh, sides in stored["conflicts"]
            ],
        )


@dataclass(frozen=True, slots=True)
class DraftTerm:
    key: str
    value: str | None  # None once a person has taken it out
    read: str | None  # None for a term that a person added
    clause: str
    wording: str
    is_placeholder: bool

    @property
    def is_corrected(self) -> bool:
        return self.value != self.read


def beside_clauses(terms: Mapping[str, Any], reading: Reading) -> list[DraftTerm]:
    placeholders, nothing = placeholders_in(terms), Value(None, "", "")
    return [
        DraftTerm(key, shown(terms.get(key)), read.value, read.clause, read.text, key in placeholders)
        for key in dict.fromkeys([*reading.terms, *terms])
        for read in [reading.terms.get(key, nothing)]
    ]


def shown(value: object) -> str | None:
    """A value as a person types it: TOML, but with no quotes around a whole string."""
    return value if value is None or isinstance(value, str) else toml_value(value)


def as_value(typed: str) -> Any:
    """Read a term's value as it was typed.

    What is not a TOML number, date, list or table is a string, so that 1.20% needs no quotes.
    """
    try:
        value = tomllib.loads(f"value = {typed}", parse_float=lambda number: str(Decimal(number)))["value"]
    except (ValueError, RecursionError):
        return typed
    return value if isinstance(value, str | int | list | dict) else typed


def _row(term: Value) -> list[str | None]:
    return [shown(term.value), term.clause, term.text]
