"""Querysets that are turned into SQL once. Building a small query costs several times as much as running it."""

import inspect
from collections.abc import Callable
from copy import copy
from functools import cache, wraps
from typing import Any, ParamSpec

from django.db import connections
from django.db.models import Expression, QuerySet

P = ParamSpec("P")


class _Argument(Expression):
    """Stands for the value that each call gives at this position."""

    def __init__(self, position: int) -> None:
        super().__init__()
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", (self,)


def prepared(build: Callable[P, QuerySet[Any, Any]]) -> Callable[P, list[Any]]:
    """Make a function that builds a queryset return its rows, and be run only once.

    It is run with stand-ins for its arguments, so it may only compare columns with them: a list with `__any`, anything
    else as a plain value that is not None. Nothing that it reads besides may vary, and no rows are kept.
    """

    @cache
    def compiled() -> tuple[Any, Any, str, Any]:
        stand_ins: Any = [_Argument(at) for at in range(len(inspect.signature(build).parameters))]
        template = build(*stand_ins)  # type: ignore[call-arg]
        compiler = template.query.get_compiler(using=template.db)
        return template, compiler, *compiler.as_sql()

    @wraps(build)
    def rows(*values: Any) -> list[Any]:
        template, compiler, statement, parameters = compiled()
        filled = [values[each.position] if isinstance(each, _Argument) else each for each in parameters]
        # Copies, since threads share the originals. Django still makes the rows, of whichever kind was asked for.
        compiler, query = copy(compiler), copy(template.query)
        compiler.connection, compiler.as_sql = connections[compiler.using], lambda: (statement, filled)
        query.get_compiler = lambda *_, **__: compiler
        ready = type(template)(template.model, query)
        ready._iterable_class, ready._fields = template._iterable_class, template._fields
        return list(ready)

    return rows  # type: ignore[return-value]
