"""Stored instruments, corporate events and dated figures, read in bulk."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date
from sys import intern
from typing import Any

from django.db import connection
from django.db.models import Q, QuerySet

from tuoguan.core import facts
from tuoguan.core import instruments as core
from tuoguan.core.catalogue import Catalogue
from tuoguan.core.frozen import maker_of
from tuoguan.core.issuers import FirmName, Firms
from tuoguan.foundation.market import models
from tuoguan.storage.facts import Fact
from tuoguan.storage.pack_text import Texts
from tuoguan.storage.prepared import prepared
from tuoguan.storage.stamps.memory import remembered

# One index probe for each key, so that the cost does not grow with the years of history behind it. The key is compared
# as a range, since with `=` the planner may walk back through the index of dates, all the way for a key with no row.
_LATEST = """
    SELECT wanted.key, found.* FROM unnest(%(keys)s::text[]) wanted(key), LATERAL (
        SELECT {columns} FROM {table} fact
        WHERE {key} >= wanted.key AND ({key}, date) <= (wanted.key, %(day)s) AND NOT void {of_vendor}
          AND NOT EXISTS (SELECT FROM {table} WHERE replaces_id = fact.id)
        ORDER BY {key} DESC, date DESC LIMIT 1
    ) found
"""
# From each vendor to the next by the index, without reading their rows.
_VENDORS = """
    WITH RECURSIVE seen AS (
        (SELECT vendor, id FROM {table} ORDER BY vendor, id LIMIT 1)
        UNION ALL SELECT next.* FROM seen, LATERAL (
            SELECT vendor, id FROM {table} WHERE vendor > seen.vendor ORDER BY vendor, id LIMIT 1
        ) next
    ) SELECT vendor FROM seen ORDER BY id
"""
_DISTINCT = """
    WITH RECURSIVE seen AS (
        SELECT min({column}) AS value FROM {table}
        UNION ALL SELECT (SELECT min({column}) FROM {table} WHERE {column} > value) FROM seen WHERE value IS NOT NULL
    ) SELECT value FROM seen WHERE value IS NOT NULL
"""


def latest_on(
    day: date, model: type[Fact], key: str, keys: Iterable[str], *columns: str, vendor: str | None = None
) -> list[tuple[Any, ...]]:
    """For each key, the key and `columns` of its latest current row on or before the day."""
    if not (keys := list(keys)):
        return []
    with connection.cursor() as cursor:
        of_vendor = "" if vendor is None else "AND vendor = %(vendor)s"
        statement = _LATEST.format(table=model._meta.db_table, key=key, columns=", ".join(columns), of_vendor=of_vendor)
        cursor.execute(statement, {"keys": Texts(keys).array, "day": day, "vendor": vendor})
        return cursor.fetchall()


def vendors_of(model: type[Fact]) -> list[str]:
    """In the order in which the bank first had them."""
    with connection.cursor() as cursor:
        cursor.execute(_VENDORS.format(table=model._meta.db_table))
        return [vendor for (vendor,) in cursor.fetchall()]


def distinct_values(model: type[Fact], column: str) -> list[str]:
    """Of a column that leads an index, with one probe for each."""
    with connection.cursor() as cursor:
        cursor.execute(_DISTINCT.format(table=model._meta.db_table, column=column))
        return [value for (value,) in cursor.fetchall()]


@remembered(models.Instrument)
def load_instruments() -> Catalogue:
    return Catalogue(instruments_where(Q()))


def instruments_where(where: Q) -> dict[str, core.Instrument]:
    columns = ["instrument", *(field.name for field in fields(core.Instrument)[1:])]
    # In order, or which missing fact is named would vary.
    rows, make = models.Instrument.objects.current().filter(where).order_by("pk"), maker_of(core.Instrument)
    # Interned, since a close compares these most.
    found = (
        make(intern(code), name, intern(kind), issuer, intern(currency), *rest)
        for code, name, kind, issuer, currency, *rest in rows.values_list(*columns)
    )
    return {instrument.code: instrument for instrument in found}


@remembered(models.Issuer)
def load_firms() -> Firms:
    rows = models.Issuer.objects.current().values_list("issuer_name", "credit_code", "alias_of", "branch_of", "parent")
    return Firms(FirmName(*row) for row in rows)


def events_where(where: Q) -> list[facts.Event]:
    return _as_events(_events(where))


@remembered(models.CorporateEvent, keep=4)
def load_events(after: date, through: date) -> Sequence[facts.Event]:
    return _as_events(_events_between(after, through))


def events_of(codes: list[str], after: date, through: date) -> list[facts.Event]:
    return _as_events(_events_of(codes, after, through))


@prepared
def _events_of(codes: list[str], after: date, through: date) -> QuerySet[Any]:
    return _events(Q(instrument__any=codes, ex_date__gt=after, ex_date__lte=through))


@prepared
def _events_between(after: date, through: date) -> QuerySet[Any]:
    return _events(Q(ex_date__gt=after, ex_date__lte=through))


def _events(where: Q) -> QuerySet[Any]:
    names = [field.name for field in fields(facts.Event)[:-1]]
    return models.CorporateEvent.objects.current().filter(where).order_by("ex_date", "pk").values_list("pk", *names)


def _as_events(rows: Iterable[Any]) -> list[facts.Event]:
    build: Any = facts.Event
    return [build(*values, f"corporateevent:{pk}") for pk, *values in rows]
