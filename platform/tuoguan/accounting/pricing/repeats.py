"""Count, file by file, the prices that are exactly the last ones."""

from collections.abc import Iterator, Mapping
from datetime import date

from django.db import connection

from tuoguan.accounting.pricing.models import HeldFundNav, VendorPrice
from tuoguan.core.doubts.old_files import FilePart, repeated_in
from tuoguan.foundation.market.models import Price
from tuoguan.storage.facts import Fact
from tuoguan.storage.stamps.memory import remembered

# Each table with its price, its accrued interest, and what else two rows must share to be compared.
_TABLES: Mapping[type[Fact], tuple[str, str, str]] = {
    Price: ("price", "accrued", ""),
    VendorPrice: ("full_price", "accrued", "AND vendor = given.vendor"),
    HeldFundNav: ("nav", "NULL::numeric", ""),
}
# The instrument is compared as a range, for the reason given in `market.loading`.
_PARTS = """
    SELECT source_id, count(*), array_agg(id) FILTER (WHERE is_same) FROM (
        SELECT id, source_id, split_part(instrument, '.', -1) AS market, {accrued} IS NULL AS is_bare,
               ({price}, {accrued}) IS NOT DISTINCT FROM (earlier.figure, earlier.interest) AS is_same
        FROM {table} given, LATERAL (
            SELECT {price}, {accrued} FROM {table} fact
            WHERE instrument >= given.instrument AND (instrument, date) < (given.instrument, %(day)s) {also}
              AND NOT void AND NOT EXISTS (SELECT FROM {table} WHERE replaces_id = fact.id)
            ORDER BY instrument DESC, date DESC LIMIT 1
        ) earlier (figure, interest)
        WHERE date = %(day)s AND source_id IS NOT NULL AND NOT void AND instrument <> ALL(%(halted)s::text[])
          AND NOT EXISTS (SELECT FROM {table} WHERE replaces_id = given.id)
    ) compared GROUP BY source_id, market, is_bare
"""


@remembered(*_TABLES, keep=8)
def repeated_prices(day: date, halted: frozenset[str]) -> Mapping[str, int]:
    """It reads whole files, so the answer is the same whichever funds are closed together."""
    return repeated_in(part for model in _TABLES for part in _parts(model, day, halted))


def _parts(model: type[Fact], day: date, halted: frozenset[str]) -> Iterator[FilePart]:
    price, accrued, also = _TABLES[model]
    statement = _PARTS.format(table=model._meta.db_table, price=price, accrued=accrued, also=also)
    with connection.cursor() as cursor:
        cursor.execute(statement, {"day": day, "halted": list(halted)})
        rows = cursor.fetchall()
    for file, compared, same in rows:
        yield FilePart(file, compared, [f"{model._meta.model_name}:{pk}" for pk in same or ()])
