"""Writing many rows at once."""

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from django.db import connection, models
from psycopg.types.json import Jsonb

from tuoguan.storage.written import AFTER_WRITING, Written, key_column

Rows = Iterable[Sequence[Any]]
M = TypeVar("M", bound=models.Model)
_NEXT_IDS = """
    SELECT nextval(sequence) AS id
    FROM (SELECT pg_get_serial_sequence(%s, 'id')::regclass AS sequence OFFSET 0) own, generate_series(1, %s)
"""


def copy_rows(model: type[models.Model], columns: Sequence[str], rows: Rows) -> None:
    """COPY rows into a table. `rows` must not query: the connection is busy until they end."""
    column = key_column(model)
    if column is None:
        _copy(model, columns, rows)
    elif column in columns:
        keys: set[int] = set()
        if _copy(model, columns, _noting(rows, columns.index(column), keys)):
            AFTER_WRITING.run(Written(model, keys))
    else:
        last = model._default_manager.aggregate(last=models.Max(column))["last"] or 0
        if _copy(model, columns, rows):
            AFTER_WRITING.run(Written(model, after=last))


def copy_records(model: type[M], records: Sequence[M]) -> None:
    """As `bulk_create`, by COPY. Each gets its id, and the database's defaults are not read back."""
    if not records:
        return
    with connection.cursor() as cursor:
        ids = cursor.execute(_NEXT_IDS, [model._meta.db_table, len(records)]).fetchall()
    for record, (pk,) in zip(records, ids, strict=True):
        record.pk, record._state.adding = pk, False
    fields = [each for each in model._meta.concrete_fields if each.has_default() or not each.has_db_default()]
    cells, in_json = (
        attrgetter(*(each.attname for each in fields)),
        [isinstance(each, models.JSONField) for each in fields],
    )
    rows = (
        [Jsonb(cell) if is_json else cell for cell, is_json in zip(cells(each), in_json, strict=True)]
        for each in records
    )
    copy_rows(model, [str(each.column) for each in fields], rows)


def _noting(rows: Rows, at: int, keys: set[int]) -> Iterator[Sequence[Any]]:
    for row in rows:
        keys.add(row[at])
        yield row


def _copy(model: type[models.Model], columns: Sequence[str], rows: Rows) -> int:
    quote = connection.ops.quote_name
    statement = f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with cursor.cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
        return cursor.rowcount
