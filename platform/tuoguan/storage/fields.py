"""Model fields."""

from typing import Any

from django.db import models


class ExactField(models.DecimalField):
    """A decimal stored with exactly the places that it was given, so the database never rounds."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"max_digits": 48, "decimal_places": 24})

    def db_type(self, connection: Any) -> str:
        return "numeric"

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        return name, path, args, {k: v for k, v in kwargs.items() if k not in ("max_digits", "decimal_places")}


@models.CharField.register_lookup
@models.TextField.register_lookup
class AnyOf(models.Lookup):
    """`__any=values` is `__in` with one array for a parameter, which is far cheaper to build for a long list."""

    lookup_name = "any"
    prepare_rhs = False
    element = "text"

    def get_prep_lookup(self) -> Any:
        return list(self.rhs) if self.rhs_is_direct_value() else self.rhs

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        array, values = self.process_rhs(compiler, connection)
        return f"{column} = ANY({array}::{self.element}[])", (*parameters, *values)


@models.IntegerField.register_lookup
@models.ForeignObject.register_lookup
class AnyIdOf(AnyOf):
    element = "bigint"
