"""What a table is made of, and what reading one gives."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.readers import cells
from tuoguan.readers.cells import BadCell, Parser
from tuoguan.readers.grid import Sheet
from tuoguan.readers.headings import heading_key, is_translation, split_heading
from tuoguan.readers.markets import MARKET_HEADINGS

if TYPE_CHECKING:
    from tuoguan.readers.lines import Reading

STATED = "stated"  # the key of a row's `Stated`, which the import takes out when it finds the instrument


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    parse: Parser
    aliases: tuple[str, ...] = ()  # the usual Chinese header comes first
    required: bool = True
    blank: Any = None  # the value of an optional column that is left empty or out
    attribute: str = ""  # the value's name in a row, where the column's own will not do
    may_be_blank: bool = False  # required in the header, but an empty cell gives `blank`
    fallbacks: tuple[str, ...] = ()  # weaker headings, best first: one is passed over where a better one is there too
    adds: bool = False  # several columns may give it, and are added up
    stands_for: str = ""  # the required column that this extra one can take the place of
    derived: bool = False  # a sender's file may lack it, since the table's `finish` works it out
    implied_by: tuple[str, ...] = ()  # as `derived`, but only beside one of these headings
    kept: bool = False  # a file that only completes stored rows may lack it, if all its headings are of this table

    @property
    def key(self) -> str:
        return self.attribute or self.name

    @property
    def title(self) -> Text:
        return Text(self.name, (*self.aliases, *self.fallbacks, self.name)[0])

    @property
    def is_figure(self) -> bool:
        return _takes(self.parse, "1")

    @property
    def is_share(self) -> bool:
        return _takes(self.parse, "1%")


@lru_cache(maxsize=1024)
def _takes(parse: Parser, figure: str) -> bool:
    try:
        return isinstance(parse(figure), Decimal)
    except BadCell:
        return False


def optional(name: str, parse: Parser, aliases: tuple[str, ...] = (), blank: Any = None, attribute: str = "") -> Column:
    return Column(name, parse, aliases, False, blank, attribute)


MARKET = Column("market", cells.text, MARKET_HEADINGS, required=False, blank="", fallbacks=("市场代码", "交易所代码"))
# For a table that has no currency of its own: the file's is held against the instrument's.
DEALT_IN = optional(
    "currency",
    cells.currency,
    ("币种", "货币", "币别", "交易币种", "结算币种", "货币代码", "币种代码", "币种类别", "货币名称", "货币类别"),
)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    title: Text
    columns: tuple[Column, ...]
    extras: tuple[Column, ...] = ()  # read from a file, and folded into the columns or checked against them
    harmless: str = ""  # a pattern of the headings that this table's usual senders add, and that change nothing
    finish: Callable[["Reading"], None] | None = None  # completes and checks a sheet's lines, with no database
    unfold: Callable[[Sheet], Sheet | None] | None = None  # a sheet that is laid out wide, as one of this table
    whole_market: bool = False  # a file may name securities that the bank does not know
    vets_columns: bool = True  # whether an unknown column that could carry money stops the reading

    @cached_property
    def security(self) -> Column | None:
        """The column to which a file's market column gives the suffix."""
        return next((each for each in self.columns if each.name in ("instrument", "member")), None)

    @cached_property
    def readable(self) -> Mapping[str, Column]:
        """By name, every column that a file may give."""
        return {each.name: each for each in (*self.columns, *self.extras, *([MARKET] if self.security else []))}

    @cached_property
    def by_header(self) -> Mapping[str, Column]:
        return {
            heading_key(word): column
            for column in reversed(list(self.readable.values()))
            for word in (column.name, *column.aliases, *column.fallbacks)
        }

    def titles_of(self, names: Iterable[str]) -> str:
        """Columns by their Chinese headings, for a message."""
        return "、".join(self.readable[name].title.zh if name in self.readable else name for name in names)

    def column_for(self, header: str) -> Column | None:
        return None if len(header) > cells.MAX_TEXT else self._recalling(header)

    @cached_property
    def _recalling(self) -> Callable[[str], Column | None]:
        """Every table is tried on every file, and an evening's files have the same few headings."""
        return lru_cache(maxsize=512)(self._column_for)

    def _column_for(self, header: str) -> Column | None:
        if (column := self.by_header.get(heading_key(header))) is not None:
            return column
        names = split_heading(header).names
        known = [self.by_header[name] for name in names if name in self.by_header]
        known = [each for each in known if each not in self.extras] or known  # `fees/手续费` is `fees`
        rest_is_translation = all(name in self.by_header or is_translation(name, names) for name in names)
        return known[0] if known and rest_is_translation and all(each is known[0] for each in known) else None


@dataclass(frozen=True, slots=True)
class Stated:
    """What a file says of a row's instrument, which only a bank's own records can check."""

    currencies: tuple[tuple[str, str], ...] = ()  # a column, or "" for the whole row, and its currency
    on_exchange: bool = False  # a bare code is of Shanghai, Shenzhen or Beijing
    may_be_unknown: bool = False
    lot: int = 0  # the size that was taken for 手


@dataclass(slots=True)
class Row:
    number: int
    values: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Meaning:
    """What one column of a file was taken for. A value from a title or a profile has no heading."""

    heading: str
    column: str  # none if it was not read
    note: str = ""


@dataclass(slots=True)
class Rows:
    """What was read of one table from one place."""

    table: str
    label: str
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    refused: list[Row] = field(default_factory=list)  # what could be read of the rows that have problems
    only_if_new: bool = False  # inferred rows, which never replace what the bank already knows
    # The keys for which the file has a column or a constant. Empty where a reader made the rows: each has its own.
    given: frozenset[str] = frozenset()
    unnumbered: set[int] = field(default_factory=set)  # rows whose ref was made from their figures alone
    meanings: list[Meaning] = field(default_factory=list)
    profile: str = ""  # the name of the one that it was read through
