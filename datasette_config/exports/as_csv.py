"""CSV: each table as a spreadsheet would save it, with an empty line before the next."""

import csv
import io
from collections.abc import Iterator, Sequence

from ...db.inert import inert
from ...db.printed_tables.model import Table, TableCell
from .words import without_controls

REMARKS = "FrictionDB's remarks"


def written(tables: Sequence[Table]) -> bytes:
    writer = csv.writer(out := io.StringIO())
    for at, table in enumerate(tables):
        if at:
            writer.writerow([])
        writer.writerows(map(_field, row) for row in _rows(table))
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Without the mark, Excel misreads other letters.


def _rows(table: Table) -> Iterator[list[str]]:
    """CSV cannot mark a cell, so a cleaned table that has anything to remark on gets a last column for that."""
    has_remarks = table.view == "cleaned" and any(cell.remark for cell in table.cells)
    blanks = [""] * (table.width + has_remarks)
    yield from ([words, *blanks[1:]] for words in (table.title, *table.caption) if words)
    for at, line in enumerate(table.lines()):
        row = blanks.copy()
        for cell in line:
            row[cell.column] = cell.text
        if has_remarks:
            row[-1] = _remarks(line) or (REMARKS if at == 0 and table.body_start else "")
        yield row
    yield from ([words, *blanks[1:]] for words in table.notes)


def _remarks(line: list[TableCell]) -> str:
    return " ".join(f"Column {cell.column + 1}: {cell.remark}" for cell in line if cell.remark)


def _field(text: str) -> object:
    """A lone dash, which many tables print for a blank, is no formula."""
    return text if text == "-" else inert(without_controls(text))
