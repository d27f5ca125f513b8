"""Read whole closes' holdings straight from their packs."""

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
    """One pack as it was read. Its figures are still text, which is far smaller than their `Decimal`s."""

    codes: list[str]
    accounts: list[str]
    figures: Sequence[str]
    methods: list[str]
    sources: list[str]

    def positions(self) -> Iterator[tuple[str, Position]]:
        figures = map(_column, _READERS, self.figures)
        rows = zip(self.codes, self.accounts, *figures, self.methods, self.sources, strict=True)
        return zip(self.codes, map(tuple.__new__, repeat(Position), rows), strict=True)


def load_packs(close_ids: list[int]) -> dict[int, list[HeldPack]]:
    packs: dict[int, list[HeldPack]] = {pk: [] for pk in close_ids}
    for pk, codes, accounts, *figures, methods, sources in _packs(close_ids):
        packs[pk].append(HeldPack(list(map(sys.intern, codes)), accounts, figures, methods, sources))
    return packs


@prepared
def _packs(close_ids: list[int]) -> QuerySet[Any]:
    as_text = "array_to_string(%(expressions)s, ',', '')"
    figures = (Func(name, template=as_text, output_field=TextField()) for name in _FIGURES)
    packs = HoldingPack.objects.filter(close__any=close_ids).order_by("pk")
    return packs.values_list("close", "instrument", "account", *figures, "method", "price_source")


def _column(read: Callable[[str], object], written: str) -> Iterable[object]:
    cells = written.split(",")
    if cells.count(cells[0]) == len(cells):
        return [read(cells[0]) if cells[0] else None] * len(cells)
    return [read(cell) if cell else None for cell in cells] if "" in cells else map(read, cells)
