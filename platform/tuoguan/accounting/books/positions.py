"""Read whole closes' holdings straight from their packs."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import repeat
from typing import Any, NamedTuple

from django.db.models import Func, QuerySet, TextField

from tuoguan.accounting.books.models import HoldingPack
from tuoguan.core.state import Position
from tuoguan.storage.prepared import prepared

_FIGURES = ("quantity", "cost", "value", "interest", "contract_value", "price", "price_date", "fx_rate")
_READERS: Sequence[Callable[[str], object]] = [
    date.fromisoformat if name == "price_date" else Decimal for name in _FIGURES
]


class HeldPack(NamedTuple):
    """One pack as it was read. All but its codes is still text, which is far smaller than the objects."""

    codes: list[str]
    figures: Sequence[str]
    words: str  # the accounts, the methods and the sources, in JSON

    def positions(self) -> Iterator[tuple[str, Position]]:
        figures, (accounts, methods, sources) = map(_column, _READERS, self.figures), json.loads(self.words)
        rows = zip(self.codes, map(sys.intern, accounts), *figures, methods, sources, strict=True)
        return zip(self.codes, map(tuple.__new__, repeat(Position), rows), strict=True)


def load_packs(close_ids: list[int]) -> dict[int, list[HeldPack]]:
    packs: dict[int, list[HeldPack]] = {pk: [] for pk in close_ids}
    for pk, codes, *figures, words in _packs(close_ids):
        packs[pk].append(HeldPack(list(map(sys.intern, codes)), figures, words))
    return packs


@prepared
def _packs(close_ids: list[int]) -> QuerySet[Any]:
    as_text = "array_to_string(%(expressions)s, ',', '')"
    figures = (Func(name, template=as_text, output_field=TextField()) for name in _FIGURES)
    packs = HoldingPack.objects.filter(close__any=close_ids).order_by("pk")
    in_json = "json_build_array(%(expressions)s)::text"
    words = Func("account", "method", "price_source", template=in_json, output_field=TextField())
    return packs.values_list("close", "instrument", *figures, words)


def _column(read: Callable[[str], object], written: str) -> Iterable[object]:
    cells = written.split(",")
    if cells.count(cells[0]) == len(cells):
        return [read(cells[0]) if cells[0] else None] * len(cells)
    return [read(cell) if cell else None for cell in cells] if "" in cells else map(read, cells)
