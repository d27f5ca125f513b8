"""A table's keys in Chinese: what its cells hold, such as `buy`, and the columns that its problems name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from django.utils import translation

from tuoguan.core.calendars import calendar_titles
from tuoguan.core.limits.words import list_titles
from tuoguan.core.problems import Problem
from tuoguan.core.text import Text
from tuoguan.foundation.intake.importable import Importable, importables
from tuoguan.readers.cells import BadCell
from tuoguan.readers.tables import Column

_KEY = re.compile(r"[a-z][a-z0-9_/+-]*|True|False")
_YES_AND_NO = {"yes": Text("yes", "是"), "no": Text("no", "否")}


def cell_in_words(importable: Importable, column: Column, cell: str) -> str:
    """A spelling counts only if the column reads it as it reads the cell, so a user's own text is left alone."""
    if _KEY.fullmatch(cell):
        for spelling in _spellings(importable, column, cell):
            with suppress(BadCell):
                if spelling != cell and column.parse(spelling) == column.parse(cell):
                    return Text(cell, spelling)
    return cell


def cells_in_words(table: str, column: str, *cells: str) -> list[str]:
    """By the names of the table and the column, which may be those of a fund's terms."""
    importable = importables().get(table)
    if importable is None or column not in importable.table.readable:
        return [_YES_AND_NO.get(cell, cell) for cell in cells]
    return [cell_in_words(importable, importable.table.readable[column], cell) for cell in cells]


def key_in_words(model: type, name: str, cell: str) -> str:
    """One part of a stored row's key, by the name of its field."""
    for importable in importables().values() if _KEY.fullmatch(cell) else ():
        if model in importable.models and (named := [each for each in importable.table.columns if each.key == name]):
            return cell_in_words(importable, named[0], cell)
    return cell


def _spellings(importable: Importable, column: Column, key: str) -> Iterator[str]:
    """The title that pages use comes first."""
    fields = [field for model in importable.models for field in model._meta.fields if field.name == column.key]
    with translation.override("zh-hans"):
        titles = [str(label) for field in fields for value, label in field.flatchoices if value == key]
    yield from titles
    yield from (named[key].zh for named in (list_titles(), calendar_titles()) if key in named)
    yield from (each for each in getattr(column.parse, "spellings", {}).get(key, ()) if not each.isascii())
    yield from (each.zh for each in _YES_AND_NO.values())


def with_headings(problems: Iterable[Problem], tables: Mapping[str, str]) -> list[Problem]:
    """A check names a column as its table does. This adds its Chinese heading, given the table that each file holds."""

    def headed(problem: Problem) -> Problem:
        importable = importables().get(tables.get(problem.place.file, ""))
        column = importable.table.readable.get(problem.place.column) if importable else None
        return replace(problem, place=replace(problem.place, heading=column.title.zh)) if column else problem

    return list(map(headed, problems))
