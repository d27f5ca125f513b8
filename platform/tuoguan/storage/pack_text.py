"""A pack's columns in PostgreSQL's notation. The driver's own way with a list goes through Python for every element."""

import re
from collections.abc import Sequence
from decimal import Context
from itertools import repeat
from operator import is_
from typing import Any

_NULL = "NULL"
_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z0-9_.:-]*")
_in_full = Context().to_sci_string  # as `str`, in a third of the time


class Texts:
    def __init__(self, values: Sequence[str]) -> None:
        self._values, self._together = values, "".join(values)
        if '"' in self._together or "\\" in self._together:
            values = [value.replace("\\", "\\\\").replace('"', '\\"') for value in values]
        self.array = '{"' + '","'.join(values) + '"}'

    def in_rows(self) -> Sequence[str] | None:
        """Each value as PostgreSQL prints it in a row, or None if it might quote any but an empty one."""
        if not _NEEDS_NO_QUOTES.fullmatch(self._together):
            return None
        return self._values if all(self._values) else [value or '""' for value in self._values]


class Figures:
    """Numbers or dates, with None for what is not known."""

    def __init__(self, values: Sequence[Any]) -> None:
        is_one_value = all(map(is_, values, repeat(values[0])))
        self._cells = _cells(values[:1]) * len(values) if is_one_value else _cells(values)
        self.array = "{" + ",".join(self._cells) + "}"

    def in_rows(self) -> Sequence[str] | None:
        """As for texts. PostgreSQL writes an exponent out, and drops the sign of a zero."""
        if "E" in self.array or ("-" in self.array and (",-0" in self.array or self.array.startswith("{-0"))):
            return None
        return ["" if cell == _NULL else cell for cell in self._cells] if "N" in self.array else self._cells


def _cells(values: Sequence[Any]) -> list[str]:
    try:
        return list(map(_in_full, values))
    except TypeError:
        return [_NULL if value is None else str(value) for value in values]
