"""Internal: Alembic's revisions of the database format. A released revision is never edited."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

if TYPE_CHECKING:
    from alembic.config import Config

#: The newest revision, named here so that opening a current database need not import Alembic.
HEAD = "0003"
# Alembic keeps the migration in progress in its modules' globals.
_ONE_AT_A_TIME = threading.Lock()


def configuration(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def revisions() -> list[str]:
    """Newest first."""
    from alembic.script import ScriptDirectory

    return [script.revision for script in ScriptDirectory.from_config(configuration()).walk_revisions()]


def upgrade(connection: Connection) -> None:
    """Bring a database to the newest revision, inside the caller's transaction."""
    from alembic import command

    with _ONE_AT_A_TIME:
        command.upgrade(configuration(connection), "head")
