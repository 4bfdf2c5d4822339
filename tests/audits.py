"""Audits text in memory, and gives its cells in a form that is easy to assert on."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

from frictiondb._stages.ingest.books import load_book, parse_book
from frictiondb._stages.ingest.builtin import transcripts
from frictiondb._stages.ingest.readers.text import read_lines
from frictiondb._stages.ingest.tasks.auditing import audit
from frictiondb._stages.ingest.tokens import Source

SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared, which holds others' files, is absent")
SOUND = ("confirmed", "repaired")


class Seen(NamedTuple):
    line: int | None
    start: int | None
    name: str
    raw: str | None
    printed: str | None
    value: float | None
    verdict: str
    #: The row's first argument, and the diameter in the description's unit.
    argument: float | None
    diameter: float | None


def audit_text(text, book):
    book = parse_book(book, "test.toml") if "\n" in book else load_book(book)
    return audit(Source("test.txt", "0" * 64, read_lines(text), text=text), book)


def cells_of(result):
    return [
        Seen(
            cell.token.line if cell.token else None,
            cell.token.start if cell.token else None,
            column.spec.name,
            cell.token.text if cell.token else None,
            cell.printed,
            cell.value,
            cell.verdict.value,
            table.number(next(iter(table.spec.arguments), None), at, column.group),
            table.number("d", at, column.group),
        )
        for table in result.tables
        for at, row in enumerate(table.rows)
        for column, cell in zip(table.columns, row.cells, strict=True)
        if cell
    ]


def flagged(result):
    return [cell for cell in cells_of(result) if cell.verdict not in ("confirmed", "unchecked")]


def kinds(result):
    return sorted(finding.kind for finding in result.findings)


@cache
def transcript(book):
    return transcripts()[book].read_text(encoding="utf-8")


def excerpt(book, first, last):
    """Some lines of a transcript, at their own line numbers."""
    return [""] * (first - 1) + transcript(book).split("\n")[first - 1 : last]
