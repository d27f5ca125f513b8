"""The baseline of whatever stores a day: bare COPY of the rows that it wrote, into empty tables."""

import time
from typing import NamedTuple

from django.apps import apps
from django.db import connection

from tuoguan.operations.archive import bank_tables
from tuoguan.storage.packs import Packed

VIEWS = {
    model.packed_in._meta.db_table: model._meta.db_table for model in apps.get_models() if issubclass(model, Packed)
}
_SIZE = """
    SELECT sum(pg_total_relation_size(oid)) FROM pg_class
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'
"""


class Copied(NamedTuple):
    """`seconds` is for Python values, with each holding and journal line a row that is indexed by id and by close."""

    rows: int
    seconds: float
    seconds_packed: float  # for the same as it is stored, from text made beforehand


def value(statement):
    with connection.cursor() as cursor:
        return cursor.execute(statement).fetchone()[0]


def bytes_stored():
    return value(_SIZE)


def last_ids():
    tables = [table for table, columns in bank_tables().items() if "id" in columns and table != "stamps_stamp"]
    return {table: value(f"SELECT coalesce(max(id), 0) FROM {table}") for table in tables}


def bare_copy(before):
    rows, seconds, seconds_packed = 0, 0.0, 0.0
    with connection.connection.cursor() as cursor:
        for table in (table for table, last in last_ids().items() if last > before[table]):
            with cursor.copy(f"COPY (SELECT * FROM {table} WHERE id > {before[table]}) TO STDOUT") as copy:
                text = b"".join(copy)
            cursor.execute(f"CREATE TABLE twin (LIKE {table} INCLUDING ALL)")
            seconds_packed += _timed(cursor, lambda copy, text=text: copy.write(text))

            cursor.execute(_plain_twin(table))
            columns = ", ".join(f'"{each.name}"' for each in cursor.execute("SELECT * FROM twin").description)
            new = f"FROM {VIEWS.get(table, table)} WHERE {'pack_id' if table in VIEWS else 'id'} > {before[table]}"
            values = cursor.execute(f"SELECT {columns} {new} ORDER BY id").fetchall()  # Django leaves JSON as text
            seconds += _timed(cursor, lambda copy, values=values: _write_rows(copy, values))
            rows += len(values)
    return Copied(rows, seconds, seconds_packed)


def _plain_twin(table):
    if table not in VIEWS:
        return f"CREATE TABLE twin (LIKE {table} INCLUDING ALL)"
    return f"""
        CREATE TABLE twin (LIKE {VIEWS[table]}, PRIMARY KEY (id));
        ALTER TABLE twin DROP pack_id; CREATE INDEX ON twin (close_id)
    """


def _write_rows(copy, values):
    for row in values:
        copy.write_row(row)


def _timed(cursor, write):
    start = time.perf_counter()
    with cursor.copy("COPY twin FROM STDIN") as copy:
        write(copy)
    seconds = time.perf_counter() - start
    cursor.execute("DROP TABLE twin")
    return seconds
