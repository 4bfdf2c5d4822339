"""The commands that hand the data on."""

from pathlib import Path

import click

import frictiondb
from frictiondb._api import DEFAULT_PORT
from frictiondb._commands import db_option
from frictiondb._commands.reading import build_aloud


@click.command()
@db_option
@click.option("--port", type=click.IntRange(0, 65535), default=DEFAULT_PORT, show_default=True, help="0 takes any.")
def serve(db: Path, port: int) -> None:
    """Serve the database read-only on 127.0.0.1.

    It is built first if it is absent. Later changes show when the server is started again.

    Example: frictiondb serve --port 8001
    """
    from db import connect

    if not connect.exists(db):
        build_aloud(db)
    try:
        frictiondb.serve(db, port=port, ready=lambda url: click.echo(f"Serving {db} at {url} (Ctrl-C stops it)"))
    except KeyboardInterrupt:
        click.echo("Stopped.")
