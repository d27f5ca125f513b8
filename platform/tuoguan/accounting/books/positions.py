"""Read whole closes' holdings straight from their packs."""

import sys
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.db.models import Func, QuerySet, TextField

from tuoguan.accounting.books.models import HoldingPack
from tuoguan.core.state import Position
from tuoguan.storage.prepared import prepared

_FIGURES = ("quantity", "cost", "value", "interest", "contract_value", "price", "price_date", "fx_rate")


def load_positions(close_ids: list[int]) -> dict[int, dict[str, Position]]:
    """By close and instrument. Values that repeat share one object, since a large close is bound by its memory."""
    figure, day = cache(_figure), cache(_day)
    readers: Sequence[Callable[[str], Any]] = (figure, Decimal, Decimal, figure, figure, figure, day, figure)
    positions: dict[int, dict[str, Position]] = {pk: {} for pk in close_ids}
    for pk, codes, accounts, *written, methods, sources in _packs(close_ids):
        codes = list(map(sys.intern, codes))
        figures = (map(read, column.split(",")) for read, column in zip(readers, written, strict=True))
        rows = zip(codes, map(sys.intern, accounts), *figures, map(sys.intern, methods), sources, strict=True)
        positions[pk].update(zip(codes, map(Position._make, rows), strict=True))
    return positions


@prepared
def _packs(close_ids: list[int]) -> QuerySet[Any]:
    as_text = "array_to_string(%(expressions)s, ',', '')"
    figures = (Func(name, template=as_text, output_field=TextField()) for name in _FIGURES)
    packs = HoldingPack.objects.filter(close__any=close_ids).order_by("pk")
    return packs.values_list("close", "instrument", "account", *figures, "method", "price_source")


def _figure(text: str) -> Decimal | None:
    return Decimal(text) if text else None


def _day(text: str) -> date | None:
    return date.fromisoformat(text) if text else None
