"""The one schema, assembled from `features/` and the plugins."""

from functools import cache
from threading import Lock

import strawberry
from graphql import GraphQLSchema

from tuoguan.api import features
from tuoguan.api.kit.assembly import build_schema
from tuoguan.api.plugin_fields import declare_plugin_fields
from tuoguan.runtime.discovery import import_all
from tuoguan.wiring.loading import load_wiring

_building = Lock()


def schema() -> strawberry.Schema:
    with _building:
        return _built()


@cache
def _built() -> strawberry.Schema:
    load_wiring()  # an enum is named after the vocabulary that it matches, among those that are loaded
    import_all(features)
    declare_plugin_fields()
    return build_schema()


def executable_schema() -> GraphQLSchema:
    return schema()._schema


def schema_text() -> str:
    return f"{schema().as_str()}\n"
