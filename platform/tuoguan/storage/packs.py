"""Many small rows of one parent, stored as one row of arrays and read through a view as the rows that they are.

A row's header and index entries are larger than a holding's or a journal line's own figures, and arrays are compressed.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import repeat
from operator import is_
from typing import Any, ClassVar

from django.db import connection, models, transaction
from django.db.models import F

from tuoguan.storage.bulk import NEXT_IDS, copy_rows
from tuoguan.storage.locks import lock
from tuoguan.storage.packed_ids import PackedQuerySet, RowId
from tuoguan.storage.records import AppendOnly, BankRecord
from tuoguan.storage.written import AFTER_WRITING, Written, key_column

Packs = Sequence[tuple[int, Sequence[str]]]  # each with its number of rows, and its arrays
MOST_ROWS = 2000  # in one pack, since reading any of them unpacks all
_VIEW = """
    CREATE VIEW {view} AS
    SELECT pack.id - pack.size + packed.place AS id, pack.{parent}, {columns}, pack.id AS pack_id
    FROM {table} pack, unnest({arrays}) WITH ORDINALITY packed({names}, place)
"""


class Pack(AppendOnly):
    """Its `id` is that of its last row, and the rows' ids have no gap. It has an array for each of their columns."""

    admin_page = False

    size = models.PositiveIntegerField()

    class Meta(AppendOnly.Meta):
        abstract = True


def filled(*arrays: str) -> list[models.BaseConstraint]:
    """The constraint of a `Pack` with these arrays."""
    whole = models.Q(**{f"{name}__len": F("size") for name in arrays})
    return [models.CheckConstraint(condition=whole, name="%(app_label)s_%(class)s_filled")]


class Packed(BankRecord):
    """A view of the packs in `packed_in`. Rows are written by `store_packs` alone."""

    packed_in: ClassVar[type[Pack]]

    id = RowId(primary_key=True, verbose_name="ID")

    objects = PackedQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        abstract = True
        managed = False


def view_statement(view: str, table: str, parent: str, columns: Sequence[str]) -> str:
    names = [f'"{column}"' for column in columns]
    return _VIEW.format(
        view=view,
        table=table,
        parent=parent,
        names=", ".join(names),
        columns=", ".join(f"packed.{name}" for name in names),
        arrays=", ".join(f"pack.{name}" for name in names),
    )


def view_of(model: type[Packed]) -> str:
    parent, arrays = _layout(model)
    return view_statement(model._meta.db_table, model.packed_in._meta.db_table, parent, list(arrays))


def pack_rows(model: type[Packed], columns: Sequence[Sequence[Any]]) -> Packs:
    """One parent's rows as text, ready to be stored. They are given column by column, as the pack's arrays are."""
    writers = [_texts if is_text else _figures for is_text in _layout(model)[1].values()]
    rows = len(columns[0]) if columns else 0
    return [
        (
            min(rows - start, MOST_ROWS),
            [write(column[start : start + MOST_ROWS]) for write, column in zip(writers, columns, strict=True)],
        )
        for start in range(0, rows, MOST_ROWS)
    ]


def store_packs(model: type[Packed], packs: Mapping[int, Packs]) -> None:
    """By the id of each parent."""
    if not (packs := {parent: own for parent, own in packs.items() if own}):
        return
    parent, arrays = _layout(model)
    with transaction.atomic(savepoint=False):
        first_id = _take_ids(model.packed_in, sum(size for own in packs.values() for size, _ in own))
        copy_rows(model.packed_in, ["id", "size", parent, *arrays], _numbered(packs, first_id))
        if key_column(model):
            AFTER_WRITING.run(Written(model, packs.keys()))


@cache
def _layout(model: type[Packed]) -> tuple[str, dict[str, bool]]:
    """The parent's column, and each array with whether it holds text."""
    fields: Any = model.packed_in._meta.concrete_fields
    arrays = {
        each.column: isinstance(each.base_field, models.CharField) for each in fields if hasattr(each, "base_field")
    }
    return next(each.column for each in fields if each.is_relation), arrays


def _take_ids(pack: type[Pack], how_many: int) -> int:
    """The first of so many ids with no gap. Rolling back frees the lock at once, and gives no id back."""
    with transaction.atomic(), connection.cursor() as cursor:
        lock(f"ids:{pack._meta.db_table}")
        cursor.execute(f"SELECT min(id) FROM ({NEXT_IDS}) taken", [pack._meta.db_table, how_many])
        (first,) = cursor.fetchone()
        transaction.set_rollback(True)
    return first


def _numbered(packs: Mapping[int, Packs], first_id: int) -> Iterator[Any]:
    last_id = first_id - 1
    for parent, own in packs.items():
        for size, arrays in own:
            last_id += size
            yield last_id, size, parent, *arrays


# Written here, since the driver's own way with a list goes through Python for every element.
def _texts(values: Sequence[str]) -> str:
    if '"' in (together := "".join(values)) or "\\" in together:
        values = [value.replace("\\", "\\\\").replace('"', '\\"') for value in values]
    return '{"' + '","'.join(values) + '"}'


def _figures(values: Sequence[object]) -> str:
    is_one_value = all(map(is_, values, repeat(values[0])))
    written = repeat(str(values[0]), len(values)) if is_one_value else map(str, values)
    return "{" + ",".join(written).replace("None", "NULL") + "}"
