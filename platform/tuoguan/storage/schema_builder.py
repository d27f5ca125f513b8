"""Build an empty schema straight from the models.

Replaying every migration costs time that grows with the square of their number. A test shows that both ways
give the same schema, so this project's own migrations may not create anything that the models do not declare.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import pgtrigger
from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, router
from django.db.migrations.executor import MigrationExecutor
from procrastinate.schema import SchemaManager

from tuoguan.storage.isolation import PUBLIC
from tuoguan.storage.packs import Packed, completing

QUEUE_APP = "procrastinate"  # its migrations cannot share a transaction, so its finished schema is used


def own_apps() -> set[str]:
    return {app.label for app in apps.get_app_configs() if app.name.startswith(("tuoguan.", "tuoguan_tenants"))}


@contextmanager
def _new_schema(schema: str) -> Iterator[MigrationExecutor]:
    tenanted = cast(Any, connection)
    active = tenanted.tenant
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE SCHEMA IF NOT EXISTS {connection.ops.quote_name(schema)}")
    try:
        # Without the public schema, whose table of applied migrations would be taken for this one's.
        tenanted.set_schema(schema, include_public=False)
        executor = MigrationExecutor(connection)
        executor.recorder.ensure_schema()
        tenanted.set_schema(schema)
        yield executor
    finally:
        tenanted.set_tenant(active)


def build_schema(schema: str) -> None:
    """Create a schema with every table and trigger, and mark all migrations as applied. Call it in a transaction."""
    with _new_schema(schema) as executor:
        ours, graph = own_apps(), executor.loader.graph
        built = ours | {QUEUE_APP}
        executor.migrate([leaf for leaf in graph.leaf_nodes() if leaf[0] not in built])
        _create_tables(ours)
        if schema == PUBLIC:
            with connection.cursor() as cursor:
                cursor.execute(SchemaManager.get_schema())
        applied = executor.recorder.Migration
        applied.objects.bulk_create(applied(app=app, name=name) for app, name in sorted(graph.nodes) if app in built)
        emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)


def replay_schema(schema: str, migrations: set[tuple[str, str]]) -> None:
    """Build a bank's schema the slow way, by these migrations and no later ones."""
    with _new_schema(schema) as executor:
        plan = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
        executor.migrate([], plan=[step for step in plan if (step[0].app_label, step[0].name) in migrations])


def _create_tables(labels: set[str]) -> None:
    models = [
        model
        for model in apps.get_models()
        if model._meta.app_label in labels and router.allow_migrate_model(connection.alias, model)
    ]
    with connection.schema_editor() as editor:
        for model in models:
            if model._meta.can_migrate(connection):
                editor.create_model(model)
    with connection.cursor() as cursor:
        for model in models:
            for statement in completing(model) if issubclass(model, Packed) else ():
                cursor.execute(statement)
        for guarded, trigger in pgtrigger.registered():
            if guarded in models:
                cursor.execute(trigger.compile(guarded).install_sql)
