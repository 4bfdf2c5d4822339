"""The command line. Whatever is slow to import is imported by the command that needs it."""

import os
import sys
from pathlib import Path
from typing import Any

import click

import frictiondb
from frictiondb._api import DEFAULT_DB, DEFAULT_PORT
from ingest.errors import FrictionError, SourceError
from ingest.verdicts import ERRATA, Verdict

#: How many errata the table shows unless told otherwise.
SCREENFUL = 50

db_option = click.option(
    "--db", type=click.Path(path_type=Path), default=DEFAULT_DB, show_default=True, help="The database file."
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FrictionError as error:
            _report(error)
            sys.exit(error.exit_code)
        except KeyboardInterrupt:
            click.echo("Interrupted. Whatever was stored before is whole.", err=True)
            sys.exit(130)


def _report(error: FrictionError) -> None:
    click.echo(f"Error: {' '.join(str(error).splitlines())}", err=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="frictiondb")
def main() -> None:
    """Old hydraulic tables in SQLite, with every figure checked against its formula."""


@main.command()
@db_option
def build(db: Path) -> None:
    """Create or refresh the database from the built-in books.

    Other sources in it are kept.

    Example: frictiondb build --db friction.db
    """
    _build(db)


def _build(db: Path) -> None:
    from frictiondb import _terminal

    with _terminal.progress() as progress:
        summaries = frictiondb.build(db, workers=_cores(), progress=progress)
    _terminal.print_summary(summaries)


@main.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@db_option
@click.option("--book", metavar="NAME_OR_TOML", help="A built-in book or a description. Worked out if not given.")
@click.option("--replace", is_flag=True, help="Drop earlier files of the same name.")
def ingest(files: tuple[Path, ...], db: Path, book: str | None, replace: bool) -> None:
    """Add files to the database, creating it if need be.

    A file that cannot be read is reported, and the others are still stored.

    Example: frictiondb ingest tables.txt --book usbr-1978
    """
    from frictiondb import _terminal

    summaries, failures = [], []
    with _terminal.progress() as progress:
        for done, file in enumerate(files):
            if len(files) > 1 or sys.stderr.isatty():
                progress(f"Reading {file.name}", done, len(files))
            try:
                summaries.append(frictiondb.ingest(file, db, book=book, replace=replace))
            except SourceError as error:
                failures.append(error)
    if summaries:
        _terminal.print_summary(summaries)
    for failure in failures:
        _report(failure)
    if failures:
        sys.exit(SourceError.exit_code)


@main.command()
@db_option
@click.option("--port", type=click.IntRange(0, 65535), default=DEFAULT_PORT, show_default=True, help="0 takes any.")
def serve(db: Path, port: int) -> None:
    """Serve the database read-only on 127.0.0.1.

    It is built first if it is absent. Later changes show when the server is started again.

    Example: frictiondb serve --port 8001
    """
    from db import connect

    if not connect.exists(db):
        _build(db)
    try:
        frictiondb.serve(db, port=port, ready=lambda url: click.echo(f"Serving {db} at {url} (Ctrl-C stops it)"))
    except KeyboardInterrupt:
        click.echo("Stopped.")


@main.command()
@db_option
@click.option("--book", help="Only this book.")
@click.option("--source", help="Only this file, by its name.")
@click.option("--quantity", help="Only this quantity, such as velocity.")
@click.option(
    "--verdict",
    "verdicts",
    multiple=True,
    type=click.Choice([verdict.value for verdict in Verdict if verdict in ERRATA]),
    help="Only this verdict. May be repeated.",
)
@click.option("--limit", type=click.IntRange(0), help=f"At most this many; 0 for all. A table shows {SCREENFUL}.")
@click.option("--format", "style", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
def errata(db: Path, limit: int | None, style: str, **filters: Any) -> None:
    """List the cells that were not read as sound figures, worst first.

    Example: frictiondb errata --book redwood-1911 --verdict suspect --format csv
    """
    from frictiondb import _terminal

    found = frictiondb.errata(db, **filters)
    shown = found[: limit or None] if limit is not None or style != "table" else found[:SCREENFUL]
    _terminal.print_errata(shown, style)
    if len(shown) < len(found):
        click.echo(f"The worst {len(shown):,} of {len(found):,}. --limit 0 shows all.", err=True)
