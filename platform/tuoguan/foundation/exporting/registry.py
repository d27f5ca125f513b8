"""What can be exported. The exports are listed in `wiring/exports.py`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from functools import cache
from typing import Any, TypeVar

from django.db.models import QuerySet

from tuoguan.core.problems import refusal
from tuoguan.core.text import Text
from tuoguan.foundation.funds.models import Fund
from tuoguan.runtime.discovery import Contributions
from tuoguan.runtime.policy import Actor, visible

Q = TypeVar("Q", bound=QuerySet[Any, Any])


@dataclass(frozen=True, slots=True)
class Wanted:
    """Who is asking, and for which fund and days."""

    actor: Actor
    fund: Fund | None = None
    since: date | None = None
    through: date | None = None
    in_chinese: bool = False  # a workbook for people; CSV is the same in every language

    def label(self, words: Text) -> str:
        """For a document, which has the English beside the Chinese unless Chinese is asked for."""
        return words.zh if self.in_chinese else f"{words.zh} {words}"

    def narrow(self, rows: Q, fund: str = "fund", day: str | None = "date") -> Q:
        """The visible rows that were asked for, given the lookups to their fund and their date."""
        asked: dict[str, object] = {fund: self.fund.pk if self.fund else None}
        if day:
            asked |= {f"{day}__gte": self.since, f"{day}__lte": self.through}
        return visible(rows, self.actor).filter(**{key: value for key, value in asked.items() if value is not None})

    def one_fund(self) -> Fund:
        if self.fund is None:
            raise refusal("this export is of one fund; name it", "请指定一只基金", code="required", field="fund")
        return self.fund


@dataclass(frozen=True, slots=True)
class TableExport:
    """Rows that can be written as CSV or as xlsx. Later releases only add columns, at the end."""

    name: str
    title: Text
    columns: Sequence[str]
    rows: Callable[[Wanted], Iterable[Sequence[object]]]
    _: KW_ONLY
    # For the Chinese workbook, in which a cell that is a `Text` also gives its Chinese.
    headings: Mapping[str, str] = field(default_factory=dict)  # where `HEADINGS` will not do; "" leaves a column out
    words: Mapping[str, Mapping[str, str] | Callable[[str], str]] = field(default_factory=dict)  # a column's keys


@dataclass(frozen=True, slots=True)
class FileExport:
    """A document with a layout of its own."""

    name: str
    title: Text
    extension: str
    content: Callable[[Wanted], bytes]


Export = TableExport | FileExport
EXPORTS = Contributions[Export](TableExport, FileExport, key=lambda export: export.name, wiring="exports")


@cache
def exports() -> Mapping[str, Export]:
    return {export.name: export for export in EXPORTS}


def export_named(name: str) -> Export:
    if (export := EXPORTS.named(name)) is None:
        names = ", ".join(sorted(exports()))
        raise refusal(f"there is no export {name!r}; there are {names}", f"没有导出项 {name!r}", code="not_found")
    return export
