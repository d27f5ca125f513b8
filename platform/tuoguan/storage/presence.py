"""Which of several tables are worth asking. One probe of them all costs less than a query of two."""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.db import connection, models

Table = type[models.Model]


def with_rows_of(
    fund_ids: Collection[int], tables: Sequence[Table], dated: Sequence[Table] = (), after: date | None = None
) -> set[Table]:
    """The tables that hold any row of these funds. In those that are `dated`, only rows `after` that day count."""
    with connection.cursor() as cursor:
        cursor.execute(_probes(tuple(tables), tuple(dated)), {"funds": list(fund_ids), "after": after})
        return {table for table, found in zip((*tables, *dated), cursor.fetchone(), strict=True) if found}


@cache
def _probes(tables: tuple[Table, ...], dated: tuple[Any, ...]) -> str:
    quote = connection.ops.quote_name
    probe = "EXISTS (SELECT FROM {} WHERE fund_id = ANY(%(funds)s::bigint[]){})".format
    of_any_day = (probe(quote(table._meta.db_table), "") for table in tables)
    of_later = (probe(quote(table._meta.db_table), f" AND {quote(table.date_field)} > %(after)s") for table in dated)
    return f"SELECT {', '.join((*of_any_day, *of_later))}"
