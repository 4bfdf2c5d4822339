"""What the commands print."""

import csv
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, astuple, fields
from pathlib import Path

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

from db import connect, queries
from db.inert import inert
from db.places import place_of
from frictiondb._results import Erratum, Summary

_ORDER = ("confirmed", "repaired", "misprint", "suspect", "illegible", "missing", "unchecked")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def _console(stderr: bool = False) -> Console:
    # Text from a source is never markup, and output to a pipe is never wrapped.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 1000
    return Console(markup=False, highlight=False, emoji=False, width=width, stderr=stderr)


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; anywhere else, a line for each step."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda doing, done, total: click.echo(f"[{done}/{total}] {doing}", err=True) if total > 1 else None
        return
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda doing, done, total: bar.update(task, description=doing, completed=done, total=total)


def print_summary(summaries: Sequence[Summary], findings_in: Path | None = None, aside: bool = False) -> None:
    """With `aside` it goes to standard error. `findings_in` is a database whose findings are to be listed too."""
    books: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for summary in summaries:
        for book, verdicts in summary.books.items():
            books[book].update(verdicts)
        books[summary.book]["findings"] += summary.findings
    shown = [name for name in (*_ORDER, "findings") if any(counts[name] for counts in books.values())]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("book", overflow="fold")
    for name in shown:
        table.add_column(name, justify="right", no_wrap=True)
    for book, counts in books.items():
        table.add_row(book, *(f"{counts[name]:,}" for name in shown))
    console = _console(aside)
    console.print(table)
    if findings_in:
        with connect.reading(findings_in) as connection:
            for remark in queries.remarks(connection):
                console.print(_CONTROLS.sub(" ", remark))
    elif skipped := sum(summary.skipped_lines for summary in summaries):
        console.print(f"Lines of figures that gave no cell: {skipped:,}. The table skipped_lines says why.")
    if not any(summary.changed for summary in summaries):
        console.print("Nothing changed: the database already held this.")
    for summary in summaries:
        for note in summary.notes:
            console.print(_CONTROLS.sub(" ", note))


def print_errata(errata: Sequence[Erratum], style: str) -> None:
    if style == "json":
        print(json.dumps([asdict(erratum) for erratum in errata], indent=2))
    elif style == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(field.name for field in fields(Erratum))
        writer.writerows(map(inert, astuple(erratum)) for erratum in errata)
    elif not errata:
        print("No errata.")
    else:
        table = Table("source", "place", "verdict", "reason", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for erratum in errata:
            place = place_of(erratum.page, erratum.line)
            table.add_row(erratum.source, place, erratum.verdict, _CONTROLS.sub(" ", erratum.reason))
        _console().print(table)
