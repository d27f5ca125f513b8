"""Tables that a plugin adds to `import`, and their rows as its functions are given them."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

from tuoguan.core.extensions import require_name
from tuoguan.core.money import plain
from tuoguan.core.text import Text

_CELLS = (str, int, bool, Decimal, date)
_RESERVED = ("fund", "void")


class Cell(NamedTuple):
    name: str
    title: Text
    type: type
    required: bool


@dataclass(frozen=True, eq=False)
class DataTable:
    """`row` is a frozen dataclass with a `date`. Each field is `Annotated[a plain type, Text(en, zh)]`.

    A row is known by its date and the fields in `key`, and by its fund if the table is `per_fund`. Other tables are
    of the market, and every fund of the bank reads them.
    """

    name: str
    title: Text
    row: type
    key: Sequence[str] = ()
    per_fund: bool = False

    def __post_init__(self) -> None:
        require_name(self.name, self.title)
        if not is_dataclass(self.row):
            raise TypeError(f"the row of the table {self.name} must be a dataclass")
        required = {cell.name: cell.type for cell in self.cells if cell.required}
        if required.get("date") is not date or len(self.cells) < 2:
            raise TypeError(f"{self.row.__name__} needs a `date`, and another field")
        if isinstance(self.key, str) or not set(self.key) <= required.keys() - {"date"}:
            raise TypeError(f"the key of the table {self.name} must list fields of its row that have no default")

    @cached_property
    def cells(self) -> Sequence[Cell]:
        hints, cells = get_type_hints(self.row, include_extras=True), []
        for each in fields(self.row):
            hint = hints[each.name]
            kind, title, *_ = get_args(hint) if get_origin(hint) is Annotated else (hint, None)
            kinds = set(get_args(kind) or [kind]) - {type(None)}
            if each.name in _RESERVED or not isinstance(title, Text) or len(kinds) != 1 or not kinds <= {*_CELLS}:
                raise TypeError(
                    f"{self.row.__name__}.{each.name} must be Annotated[a plain type, Text(en, zh)], "
                    "and not be named fund or void"
                )
            cells.append(Cell(each.name, title, kinds.pop(), each.default is MISSING))
        return cells

    def written(self, values: Mapping[str, Any]) -> dict[str, str]:
        """The filled cells as text. A number keeps the places that it was written with, and equals any of its value."""
        filled = ((cell.name, values[cell.name]) for cell in self.cells if values[cell.name] not in (None, ""))
        return {name: _text(value) for name, value in filled}

    def rows_in(self, tables: "TableRows") -> list[Any]:
        """Built only when asked for, so that rows which no longer fit stop only the funds that read them."""
        return [
            self.row(**{cell.name: _parsed(cell.type, row[cell.name]) for cell in self.cells if cell.name in row})
            for row in tables.get(self.name, ())
        ]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return _Figure(plain(value)) if isinstance(value, Decimal) else str(value)


class _Figure(str):
    """683.40 sent again as 683.4 corrects nothing."""

    def __eq__(self, other: object) -> bool:
        try:
            return isinstance(other, str) and Decimal(self) == Decimal(other)
        except InvalidOperation:
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(Decimal(self))


def _parsed(kind: type, text: str) -> Any:
    if kind is bool:
        return text == "yes"
    return date.fromisoformat(text) if kind is date else kind(text)


# By table: for each key, its latest row on or before the day.
TableRows = Mapping[str, Sequence[Mapping[str, str]]]
