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
    """At least two, so that work is done in processes whose crash the command survives."""
    return max(2, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="frictiondb")
def main() -> None:
    """Old hydraulic tables in SQLite, with every figure checked against its formula."""
    # Work is shared out by pages, and threads within each would only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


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
@click.option("--pages", metavar="RANGE", help="Only these pages of a PDF or TIFF, such as 3-7,12.")
@click.option("--replace", is_flag=True, help="Drop earlier files of the same name.")
def ingest(files: tuple[Path, ...], **options: Any) -> None:
    """Add text, PDF, PNG, JPEG or TIFF files to the database, creating it if need be.

    A file or page that cannot be read is reported, and the others are still stored.
    Run it again after an interruption, and it goes on from the pages that were finished.

    Example: frictiondb ingest handbook.pdf --pages 22-48
    """
    from frictiondb import _terminal
    from frictiondb._loading import Request, load_files

    with _terminal.progress() as progress:
        outcomes = load_files(files, Request(**options), _cores(), progress)
    if summaries := [outcome for outcome in outcomes if isinstance(outcome, frictiondb.Summary)]:
        _terminal.print_summary(summaries)
    failures = [outcome for outcome in outcomes if isinstance(outcome, FrictionError)]
    failures += [
        SourceError(f"{s.source}: page {n}: {cause}") for s in summaries for n, cause in s.failed_pages.items()
    ]
    for failure in failures:
        _report(failure)
    if failures:
        sys.exit(SourceError.exit_code)


@main.command()
@click.argument("source")
@db_option
@click.option("--page", type=click.IntRange(1), default=1, show_default=True)
@click.option("--out", type=click.Path(path_type=Path), help="The PNG to write.  [default: SOURCE.pN.png]")
def draw(source: str, db: Path, page: int, out: Path | None) -> None:
    """Write an ingested page with its grid and verdicts drawn on it.

    Example: frictiondb draw handbook.pdf --page 22
    """
    from frictiondb._drawing import draw_page

    name = Path(source).name
    out = out or Path(f"{name}.p{page}.png")
    draw_page(db, name, page, out)
    click.echo(f"Wrote {out}")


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
