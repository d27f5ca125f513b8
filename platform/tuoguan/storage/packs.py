"""Many small rows of one parent, stored as one row of arrays and read through a view as the rows that they are.

A row's header and index entries are larger than a holding's or a journal line's own figures, and arrays are compressed.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, NamedTuple

from django.db import models, transaction
from django.db.models import F

from tuoguan.core.problems import refusal
from tuoguan.storage.bulk import copy_rows
from tuoguan.storage.pack_text import Figures, Texts
from tuoguan.storage.packed_ids import PackedQuerySet, RowId
from tuoguan.storage.records import AppendOnly, BankRecord
from tuoguan.storage.written import AFTER_WRITING, Written, key_column

MOST_ROWS = 2000  # in one pack, since reading any of them unpacks all
IDS_OF_A_PARENT = 10**7  # a row's id is its parent's, followed by its own place in seven digits
_VIEW = """
    CREATE VIEW {view} AS
    SELECT pack.id - pack.size + packed.place AS id, pack.{parent}, {columns}, pack.id AS pack_id
    FROM {table} pack, unnest({arrays}) WITH ORDINALITY packed({names}, place)
"""


class PackText(NamedTuple):
    size: int
    arrays: Sequence[str]
    rows: str | None  # a line for each, if they are to be fingerprinted and it is plain how PostgreSQL prints them


Packs = Sequence[PackText]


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


def completing(model: type[Packed]) -> list[str]:
    """The statements that follow the making of its packs' table.

    Packs are found by their parent or id, so no plan rests on statistics of the arrays, which are slow to gather.
    """
    table, (parent, arrays) = model.packed_in._meta.db_table, _layout(model)
    unstudied = ", ".join(f'ALTER "{name}" SET STATISTICS 0' for name in arrays)
    return [view_statement(model._meta.db_table, table, parent, list(arrays)), f"ALTER TABLE {table} {unstudied}"]


def pack_rows(model: type[Packed], columns: Sequence[Sequence[Any]]) -> Packs:
    """One parent's rows as text, ready to be stored. They are given column by column, as the pack's arrays are."""
    if (rows := len(columns[0]) if columns else 0) >= IDS_OF_A_PARENT:
        raise refusal(
            f"{rows:,} rows of one fund's day are too many to store", f"单只基金当日 {rows:,} 行，超出存储上限"
        )
    return [_pack(model, [each[at : at + MOST_ROWS] for each in columns]) for at in range(0, rows, MOST_ROWS)]


def _pack(model: type[Packed], columns: Sequence[Sequence[Any]]) -> PackText:
    are_texts = _layout(model)[1].values()
    written = [Texts(each) if is_text else Figures(each) for is_text, each in zip(are_texts, columns, strict=True)]
    cells: list[Any] = [each.in_rows() for each in written] if key_column(model) else [None]
    rows = "\n".join(map(",".join, zip(*cells, strict=True))) if all(cells) else None
    return PackText(len(columns[0]), [each.array for each in written], rows)


def store_packs(model: type[Packed], packs: Mapping[int, Packs]) -> None:
    """By the id of each parent, which must have none yet."""
    if not (packs := {parent: own for parent, own in packs.items() if own}):
        return
    column, arrays = _layout(model)
    with transaction.atomic(savepoint=False):
        copy_rows(model.packed_in, ["id", "size", column, *arrays], _numbered(packs))
        if key_column(model):
            printed = {parent: text for parent, own in packs.items() if (text := _printed(parent, own))}
            AFTER_WRITING.run(Written(model, packs.keys(), printed=printed))


def _numbered(packs: Mapping[int, Packs]) -> Iterator[Any]:
    for parent, own in packs.items():
        last_id = parent * IDS_OF_A_PARENT
        for pack in own:
            last_id += pack.size
            yield last_id, pack.size, parent, *pack.arrays


def _printed(parent: int, packs: Packs) -> str | None:
    if any(pack.rows is None for pack in packs):
        return None
    rows, of_parent = [row for pack in packs for row in str(pack.rows).split("\n")], str(parent)
    return "\n".join([f"({pk},{of_parent},{row})" for pk, row in enumerate(rows, parent * IDS_OF_A_PARENT + 1)])


@cache
def _layout(model: type[Packed]) -> tuple[str, dict[str, bool]]:
    """The parent's column, and each array with whether it holds text."""
    fields: Any = model.packed_in._meta.concrete_fields
    arrays = {
        each.column: isinstance(each.base_field, models.CharField) for each in fields if hasattr(each, "base_field")
    }
    return next(each.column for each in fields if each.is_relation), arrays
