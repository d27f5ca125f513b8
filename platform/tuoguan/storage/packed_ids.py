"""Find and sort packed rows by their ids without unpacking every pack."""

from typing import Any, ClassVar

from django.db import connections, models
from django.db.backends.postgresql.compiler import SQLCompiler
from django.db.models import Func, OrderBy, lookups
from django.db.models.expressions import Ref
from django.db.models.sql import Query

from tuoguan.storage.records import BankQuerySet, M


class RowId(models.BigAutoField):
    """A packed row's id. A condition on it also names the packs to look in, so that no others are unpacked."""


class _WithinPacks(lookups.Lookup):
    packs: ClassVar[str]

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        condition, parameters = super().as_sql(compiler, connection)
        if not self.rhs_is_direct_value():
            return condition, parameters
        table = self.lhs.target.model.packed_in._meta.db_table
        packs = self.packs.format(pack_of=f"(SELECT min(id) FROM {table} WHERE id >= wanted)")
        ids = list(self.rhs) if self.lookup_name == "in" else [self.rhs]
        return f"({_pack_column(self.lhs, compiler)} {packs} AND {condition})", (ids, *parameters)


_OF_THESE = "= ANY(ARRAY(SELECT {pack_of} FROM unnest(%s::bigint[]) wanted))"
_FROM_THIS = ">= (%s::bigint[])[1]"
_UP_TO_THIS = "<= (SELECT coalesce({pack_of}, wanted) FROM unnest(%s::bigint[]) wanted)"


def _pack_column(row_id: Any, compiler: Any) -> str:
    return f"{compiler.quote_name_unless_alias(row_id.alias)}.pack_id"


class _PackOf(Func):
    def as_sql(self, compiler: Any, *_: Any, **__: Any) -> tuple[str, Any]:
        return _pack_column(self.source_expressions[0], compiler), []


class _PackedCompiler(SQLCompiler):
    def get_order_by(self) -> list[Any]:
        """By id is first by pack, which is the same order and lets a first page be read from the packs' index."""
        terms: list[Any] = super().get_order_by()
        if not terms or self.query.distinct or self.query.group_by is not None or self.query.combinator:
            return terms
        first = terms[0][0]
        column = first.expression.get_source_expressions()[0] if isinstance(first.expression, Ref) else first.expression
        if not isinstance(getattr(column, "target", None), RowId):
            return terms
        by_pack = OrderBy(_PackOf(column), descending=first.descending)
        return [(by_pack, (*self.compile(by_pack), False)), *terms]


class _PackedQuery(Query):
    def get_compiler(self, using: Any = None, connection: Any = None, elide_empty: bool = True) -> SQLCompiler:
        return _PackedCompiler(self, connections[using] if using else connection, using, elide_empty)


class PackedQuerySet(BankQuerySet[M]):
    def __init__(self, model: Any = None, query: Any = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(model, query or _PackedQuery(model), *args, **kwargs)


for _lookup, _condition in (
    (lookups.IntegerFieldExact, _OF_THESE),
    (lookups.In, _OF_THESE),
    (lookups.IntegerGreaterThan, _FROM_THIS),
    (lookups.IntegerGreaterThanOrEqual, _FROM_THIS),
    (lookups.IntegerLessThan, _UP_TO_THIS),
    (lookups.IntegerLessThanOrEqual, _UP_TO_THIS),
):
    RowId.register_lookup(type(_lookup.__name__, (_WithinPacks, _lookup), {"packs": _condition}))
