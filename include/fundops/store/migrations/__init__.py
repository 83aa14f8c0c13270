"""Alembic migrations. A new one is also added to `database.REVISIONS`."""

from pathlib import Path

from sqlalchemy import Connection


def upgrade(db: Connection, revision: str = "head") -> None:
    """Runs inside the caller's transaction, so a migration that fails changes nothing."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, revision)
