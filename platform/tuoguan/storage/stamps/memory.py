"""Stamp the tables that are written to, and remember what was read from them."""

import re
import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial, wraps
from typing import Any, ParamSpec, TypeVar

from django.apps import apps
from django.db import connection
from django.db.models import Model

from tuoguan.storage.facts import Fact
from tuoguan.storage.isolation import current_schema
from tuoguan.storage.written import Written

P = ParamSpec("P")
T = TypeVar("T")
MOST_BANKS = 16  # for which one process remembers

# A stamp that another writer is removing is left to that writer, so that no write ever waits for one.
_STAMP = """
    WITH older AS (
        DELETE FROM stamps_stamp
        WHERE id IN (SELECT id FROM stamps_stamp WHERE "table" = %(table)s FOR UPDATE SKIP LOCKED)
    ) INSERT INTO stamps_stamp (id, "table") VALUES (gen_random_uuid(), %(table)s)
"""
# With the table's own number, since a bank that has just been upgraded or restored may have no stamps at all.
_STAMPS = (
    """SELECT 'stamps_stamp'::regclass::oid, coalesce(string_agg("table" || ' ' || id, ','), '') FROM stamps_stamp"""
)
Stamps = Mapping[str, frozenset[str]]  # by table

_ALL_KEPT: list[dict[Any, Any]] = []
_held: ContextVar[tuple[str, Stamps] | None] = ContextVar("stamps", default=None)  # with the bank that they are of


def _stamps() -> Stamps:
    if (held := _held.get()) and held[0] == current_schema():
        return held[1]
    with connection.cursor() as cursor:
        cursor.execute(_STAMPS)
        number, written = cursor.fetchone()
    by_table: dict[str, frozenset[str]] = defaultdict(lambda: frozenset([str(number)]))
    for table, _, stamp in (each.partition(" ") for each in written.split(",")):
        by_table[table] |= {stamp}
    return by_table


@contextmanager
def stamps_read_once() -> Iterator[None]:
    """For work that takes no lock, and may answer as of its start. A write of its own ends this."""
    is_outermost = _held.get() is None
    _held.set((current_schema(), _stamps()))
    try:
        yield
    finally:
        if is_outermost:
            _held.set(None)


def forget_everything() -> None:
    """Leave this process as one that has just started."""
    for kept in _ALL_KEPT:
        kept.clear()


def stamp_table(written: Written) -> None:
    if getattr(written.model, "is_stamped", False):
        _held.set(None)
        with connection.cursor() as cursor:
            cursor.execute(_STAMP, {"table": written.model._meta.db_table})


def remembered(
    *read: type[Fact], keep: int = 1, fixed: Collection[type[Model]] = ()
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Keep a function's last `keep` results in each bank, until one of the models that it reads is written to.

    Each call reads the stamps, unless `stamps_read_once` holds them. Callers share a result, and must not change it.
    It may also read the `fixed` models, in which nothing can be added that bears on arguments that it has been given.
    """
    if unstamped := [model.__name__ for model in read if not model.is_stamped]:
        raise TypeError(f"writes to {unstamped[0]} leave no stamp")
    tables = [model._meta.db_table for model in (*read, *fixed)]

    def remember(load: Callable[P, T]) -> Callable[P, T]:
        kept: OrderedDict[tuple[Any, ...], tuple[object, T]] = OrderedDict()
        changing = threading.Lock()
        _ALL_KEPT.append(kept)

        @wraps(load)
        def recall(*arguments: Any) -> T:
            key = (current_schema(), *arguments)
            stamps = tuple(map(_stamps().__getitem__, tables))
            found = kept.get(key)
            if found is None or found[0] != stamps:
                with connection.execute_wrapper(partial(_only_of, tables)):
                    found = stamps, load(*arguments)  # type: ignore[call-arg]
            with changing:
                kept[key] = found
                kept.move_to_end(key)
                of_this_bank = [each for each in kept if each[0] == key[0]]
                if len(of_this_bank) > keep:
                    del kept[of_this_bank[0]]
                elif len(kept) > keep * MOST_BANKS:
                    kept.popitem(last=False)
            return found[1]

        return recall  # type: ignore[return-value]

    return remember


def _only_of(declared: Collection[str], execute: Callable[..., Any], statement: str, *rest: Any) -> Any:
    """A result that rested on any other table could go stale."""
    if others := _tables().intersection(re.findall(r"\w+", statement)).difference(declared):
        raise TypeError(f"a remembered function reads {min(others)}, which it does not declare")
    return execute(statement, *rest)


@cache
def _tables() -> frozenset[str]:
    return frozenset(model._meta.db_table for model in apps.get_models()) - {"stamps_stamp"}
