"""Count, file by file, the prices that are exactly the last ones."""

from collections.abc import Iterator, Mapping
from datetime import date

from django.db import connection

from tuoguan.accounting.pricing.models import HeldFundNav, VendorPrice
from tuoguan.core.doubts.old_files import FilePart, repeated_in
from tuoguan.foundation.intake.imported_files import label_of
from tuoguan.foundation.intake.models import ImportedFile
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
    SELECT file, count(*), array_agg(id) FILTER (WHERE is_same) FROM (
        SELECT id, coalesce(again.file, source_id) AS file,
               split_part(instrument, '.', -1) AS market, {accrued} IS NULL AS is_bare,
               ({price}, {accrued}) IS NOT DISTINCT FROM (earlier.figure, earlier.interest) AS is_same
        FROM {table} given LEFT JOIN unnest(%(ids)s::bigint[], %(files)s::bigint[]) again (id, file) USING (id),
        LATERAL (
            SELECT {price}, {accrued} FROM {table} fact
            WHERE instrument >= given.instrument AND (instrument, date) < (given.instrument, %(day)s) {also}
              AND NOT void AND NOT EXISTS (SELECT FROM {table} WHERE replaces_id = fact.id)
            ORDER BY instrument DESC, date DESC LIMIT 1
        ) earlier (figure, interest)
        WHERE date = %(day)s AND source_id IS NOT NULL AND NOT void AND instrument <> ALL(%(halted)s::text[])
          AND NOT EXISTS (SELECT FROM {table} WHERE replaces_id = given.id)
    ) compared GROUP BY file, market, is_bare
"""


Repeats = tuple[tuple[str, int, tuple[int, ...]], ...]  # a model's label, a file, and the rows that it gave again


def repeated_prices(day: date, halted: frozenset[str]) -> Mapping[str, int]:
    """It reads whole files, so the answer is the same whichever funds are closed together.

    A price that several files gave counts in the last of them, as when the right file has followed an old one.
    """
    labels = [label_of(model) for model in _TABLES]
    files = ImportedFile.objects.filter(withdrawn_at=None, first_day__lte=day, last_day__gte=day)
    again = files.filter(repeats__has_any_keys=labels).order_by("imported_at", "pk").values_list("source", "repeats")
    return _repeated(
        day, halted, tuple((each, file, tuple(ids.get(each, ()))) for file, ids in again for each in labels)
    )


@remembered(*_TABLES, keep=8)
def _repeated(day: date, halted: frozenset[str], repeats: Repeats) -> Mapping[str, int]:
    return repeated_in(part for model in _TABLES for part in _parts(model, day, halted, repeats))


def _parts(model: type[Fact], day: date, halted: frozenset[str], repeats: Repeats) -> Iterator[FilePart]:
    price, accrued, also = _TABLES[model]
    statement = _PARTS.format(table=model._meta.db_table, price=price, accrued=accrued, also=also)
    files = {pk: file for label, file, ids in repeats if label == label_of(model) for pk in ids}
    with connection.cursor() as cursor:
        cursor.execute(statement, {"day": day, "halted": list(halted), "ids": list(files), "files": [*files.values()]})
        rows = cursor.fetchall()
    for file, compared, same in rows:
        yield FilePart(file, compared, [f"{model._meta.model_name}:{pk}" for pk in same or ()])
