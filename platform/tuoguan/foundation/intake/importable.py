"""What can be imported: tables, other formats and whole files. They are listed in `wiring/`."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any

from tuoguan.core.text import Text
from tuoguan.foundation.documents.models import DocumentVersion
from tuoguan.readers.files import InputFile
from tuoguan.readers.tables import Rows, Table
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Right
from tuoguan.storage.facts import Fact

if TYPE_CHECKING:
    from tuoguan.foundation.intake.context import ImportContext

Fault = tuple[str, Text]  # a column and what is wrong in it
Key = tuple[Any, ...]  # the values of a model's `key_fields`
Values = Mapping[str, Any]


@dataclass(slots=True)
class Incoming:
    """A row on its way in. Its `fund` has become `fund_id`."""

    values: dict[str, Any]
    label: str
    number: int | None
    source: DocumentVersion
    only_if_new: bool = False
    lacking: frozenset[str] = frozenset()  # columns that its file does not have, and that keep their stored values
    must_be_new: bool = False  # refused if its key is taken
    corrects: tuple[type[Fact], int] | None = None  # the version that it replaces, even under another date
    has_own_serial: bool = True  # false if its sender gave none, and one was made from its values
    repeats: int | None = None  # once stored: the version, from another file, that had these values already


@dataclass(slots=True)  # a frozen one is several times slower to make
class Change:
    """A fact that is new or corrected. `first_day` covers both its old date and its new one."""

    fund_id: int | None
    instrument: str
    first_day: date | None
    corrects: bool
    row: Incoming
    columns: frozenset[str] = frozenset()  # those that a correction changed
    model: type[Fact] | None = None
    before: Values | None = None  # the version that a correction replaced
    comes_back: bool = False  # an earlier version had these very values


@dataclass(slots=True)
class Stored:
    new: int = 0
    corrected: int = 0
    unchanged: int = 0
    changes: list[Change] = field(default_factory=list)
    rows: dict[type[Fact], dict[Key, Incoming]] = field(default_factory=dict)  # all that came, changed or not
    withdrawn: int = 0
    matched: list[tuple[type[Fact], Incoming]] = field(default_factory=list)  # rows taken for those of another file

    def add(self, other: "Stored") -> None:
        self.new += other.new
        self.corrected += other.corrected
        self.unchanged += other.unchanged
        self.withdrawn += other.withdrawn
        self.changes += other.changes
        self.matched += other.matched
        for model, rows in other.rows.items():
            self.rows.setdefault(model, {}).update(rows)


@dataclass(frozen=True, slots=True)
class Keeping:
    """A column that a file lacks keeps its stored value, unless the check works it out. These are exceptions."""

    assumed: Collection[str] = ()  # kept although the check fills them in, since what it gives is only a default
    follows: Mapping[str, Collection[str]] = field(default_factory=dict)  # kept only while these others are unchanged
    never: Collection[str] = ()  # they vouch for one version, and say nothing of the next


@dataclass(frozen=True, eq=False)
class Importable:
    table: Table
    model: type[Fact] | None = None
    order: int = 50  # tables that others refer to are stored first
    right: Right = Right.OPERATE
    check: Callable[[dict[str, Any], "ImportContext"], Iterable[Fault]] | None = None  # may also complete the values
    known_instruments: bool = True  # whether a row's instrument must be one that the bank knows
    by_reader_only: bool = False  # no header names it, and nobody types its rows
    store: Callable[[Sequence[Incoming], "ImportContext"], Stored] | None = None  # in place of versioning `model`
    stored_in: tuple[type[Fact], ...] = ()  # where `store` puts the rows of a table that has no one `model`
    keeping: Keeping = field(default_factory=Keeping)
    not_withdrawn: Text | None = None  # what to do instead, if a file of this table cannot be withdrawn whole
    on_withdrawal: Callable[[dict[str, Any], "ImportContext"], None] | None = None  # adjusts a row taken back
    exported: Callable[[Any], Values] | None = None  # a stored row's cells, where they are not just its fields
    packed: bool = False  # it shares its model with other tables: a row names its `table`, and has its `cells` as text

    @property
    def own_rows(self) -> dict[str, str]:
        """The lookups that pick its rows among its model's."""
        return {"table": self.table.name} if self.packed else {}

    @property
    def models(self) -> tuple[type[Fact], ...]:
        return (self.model,) if self.model else self.stored_in

    @property
    def may_be_void(self) -> bool:
        return self.by_reader_only or any(column.key == "void" for column in self.table.columns)


@dataclass(frozen=True, slots=True)
class WholeFile:
    """A file that its app stores by itself, after all tables, checking the right and keeping its own evidence."""

    name: str
    claims: Callable[[InputFile, "ImportContext"], bool]
    store: Callable[[InputFile, "ImportContext"], Stored]


@dataclass(frozen=True, slots=True)
class Format:
    """`read` turns a file of this format into rows of importable tables, and gives None for any other file."""

    name: str
    read: Callable[[InputFile, "ImportContext"], Sequence[Rows] | None]


TABLES = Contributions(Importable, key=lambda importable: importable.table.name, wiring="tables")
FORMATS = Contributions(Format, key=lambda format: format.name, wiring="formats")
WHOLE_FILES = Contributions(WholeFile, key=lambda whole: whole.name, wiring="formats")


@cache
def importables() -> Mapping[str, Importable]:
    """By name, in the order in which they are stored."""
    return {each.table.name: each for each in sorted(TABLES, key=lambda each: (each.order, each.table.name))}


def importable_of(model: type[Fact]) -> Importable | None:
    """The table whose rows the model holds."""
    return next((each for each in importables().values() if model in each.models), None)
