"""The tables as a given set of migrations leaves them, which may be how an earlier release had them."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

from vomes.errors import Refusal


def applied_migrations() -> list[str]:
    return sorted(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())


def in_order(names: Collection[str]) -> list[Migration]:
    executor = MigrationExecutor(None)
    known = [
        step for step, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    ]
    if unknown := sorted(set(names) - set(map(str, known))):
        raise Refusal(f"The data is from a newer release, with migration {unknown[0]}. Upgrade VOMES first.")
    chosen = [migration for migration in known if str(migration) in names]
    for migration in chosen:
        for parent in executor.loader.graph.node_map[migration.app_label, migration.name].parents:
            if ".".join(parent.key) not in names:
                raise Refusal(f"The data has migration {migration} without {'.'.join(parent.key)}.")
    return chosen


def tables_after(migrations: list[Migration]) -> dict[str, type[Model]]:
    state = ProjectState()
    for migration in migrations:
        state = migration.mutate_state(state, preserve=False)
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def create_tables(migrations: list[Migration]) -> None:
    MigrationExecutor(connection).migrate([], plan=[(migration, False) for migration in migrations])


def drop_tables(tables: Collection[str]) -> None:
    """Drop the tables and the record of migrations, which leaves the database empty."""
    cascade = "CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in [*tables, MigrationRecorder.Migration._meta.db_table]:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)} {cascade}")
