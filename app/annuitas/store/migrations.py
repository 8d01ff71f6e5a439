"""Brings a database to the current schema."""

from functools import cache
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from annuitas.errors import ConflictError
from annuitas.store.database import Database

_LOCK = 0x616E6E75  # any number that no other user of the database takes


def alembic_config(connection: sa.Connection | None = None) -> Config:
    package = Path(__file__).parents[1]
    shipped = package / "_migrations"
    folder = shipped if shipped.is_dir() else package.parents[1] / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """Newest first."""
    return [s.revision for s in ScriptDirectory.from_config(alembic_config()).walk_revisions()]


def migrate(database: Database, target: str = "head") -> None:
    """In one transaction and under a lock, so that two servers may start at once."""
    with database.write() as connection:
        if not database.is_sqlite:
            from annuitas.store.postgres import wait_without_limit

            wait_without_limit(connection)
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_LOCK)))
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in revisions():
            raise ConflictError(
                f"The database has schema {current}, from a later release. Upgrade Annuitas."
            )
        command.upgrade(alembic_config(connection), target)


def is_migrated(database: Database) -> bool:
    """A later release's schema counts, so that old servers stay up while new ones roll out."""
    with database.read() as connection:
        current = MigrationContext.configure(connection).get_current_revision()
    return current is not None and current not in revisions()[1:]
