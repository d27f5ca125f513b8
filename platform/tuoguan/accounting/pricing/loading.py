"""The approved overrides, and the rows of plugins' tables, that are in force on a day."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from tuoguan.accounting.pricing.models import FundPluginRow, PluginRow, PriceOverride
from tuoguan.core.data_tables import TableRows
from tuoguan.core.extensions import extensions
from tuoguan.core.facts import Override
from tuoguan.foundation.market.loading import latest_on
from tuoguan.foundation.market.models import Price


def load_overrides(fund_ids: Collection[int], day: date) -> dict[int, list[Override]]:
    """Each fund's, with the latest to begin last."""
    in_force = PriceOverride.objects.current().filter(fund__in=fund_ids, first_day__lte=day).exclude(last_day__lt=day)
    rows = list(in_force.order_by("first_day"))
    changes = _index_changes([row for row in rows if row.price is None], day)
    by_fund: dict[int, list[Override]] = defaultdict(list)
    for row in rows:
        change = changes.get((row.instrument, row.index))
        by_fund[row.fund_id].append(Override(row.instrument, row.price, row.index, change, f"priceoverride:{row.pk}"))
    return by_fund


def _index_changes(rows: Sequence[PriceOverride], day: date) -> dict[tuple[str, str], Decimal]:
    """For each instrument and index, how the index has moved since the instrument's last price."""
    if not rows:
        return {}
    codes = {code for row in rows for code in (row.instrument, row.index)}
    latest = {
        code: (dated, price) for code, dated, price in latest_on(day, Price, "instrument", codes, "date", "price")
    }
    then = Price.objects.current().filter(
        instrument__in={row.index for row in rows}, date__in={dated for dated, _ in latest.values()}, price__gt=0
    )
    levels = {(code, dated): level for code, dated, level in then.values_list("instrument", "date", "price")}
    return {
        (row.instrument, row.index): latest[row.index][1] / base
        for row in rows
        if row.instrument in latest and (base := levels.get((row.index, latest[row.instrument][0])))
    }


def load_market_tables(day: date) -> TableRows:
    tables = defaultdict(list)
    if names := _installed(per_fund=False):
        for table, cells in _standing(PluginRow, names, day).values_list("table", "cells"):
            tables[table].append(cells)
    return dict(tables)


def load_funds_tables(fund_ids: Collection[int], day: date) -> Mapping[int, TableRows]:
    by_fund: dict[int, dict[str, list[dict[str, str]]]] = defaultdict(dict)
    if names := _installed(per_fund=True):
        rows = _standing(FundPluginRow, names, day).filter(fund__in=list(fund_ids))
        for fund_id, table, cells in rows.values_list("fund", "table", "cells"):
            by_fund[fund_id].setdefault(table, []).append(cells)
    return dict(by_fund)


def _installed(*, per_fund: bool) -> list[str]:
    return [name for name, table in extensions().tables.items() if table.per_fund == per_fund]


def _standing(model: Any, names: Sequence[str], day: date) -> QuerySet[Any]:
    """Each key's latest row."""
    key = model.key_fields[:-1]
    return model.objects.current().filter(table__in=names, date__lte=day).order_by(*key, "-date").distinct(*key)
