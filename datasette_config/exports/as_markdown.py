"""Markdown, with GitHub's tables. They have one line of heads and no spans, so each column gets all its tiers."""

import re
from collections.abc import Iterator, Sequence

from ...db.printed_tables.model import Table, TableCell
from .words import whereabouts, without_controls

#: What could start markup anywhere in a line, a bare link among it.
_MARKUP = re.compile(r"[\\`*_\[\]<>|~#&!$@{}]|:(?=//)|(?<=www)\.", re.IGNORECASE)
#: What could start a list, a rule or a heading's underline at the start of a line.
_BLOCK_MARKUP = re.compile(r"^(\d*)([-+=.):])")
#: A longer text does not widen its column.
WIDEST_COLUMN = 16


def written(tables: Sequence[Table]) -> bytes:
    return ("\n\n".join(block for table in tables for block in _blocks(table)) + "\n").encode()


def _blocks(table: Table) -> Iterator[str]:
    yield f"## {_escaped(table.title or whereabouts(table))}"
    yield from map(_paragraph, table.caption)
    body_start = table.body_start
    body = [line for line in table.lines() if line and line[0].row >= body_start]
    yield _grid([_heads(table), *(_row(line, table.width) for line in body)])
    yield from map(_paragraph, table.notes)
    if remarks := list(_remarks(table, body)):
        yield "\n".join(remarks)


def _heads(table: Table) -> list[str]:
    tiers: list[list[str]] = [[] for _ in range(table.width)]
    body_start = table.body_start
    for cell in (cell for cell in table.cells if cell.row < body_start):
        for column in range(cell.column, cell.column + cell.columns):
            tiers[column].append(_text(cell))
    return [" / ".join(filter(None, own)) for own in tiers]


def _row(line: list[TableCell], width: int) -> list[str]:
    row = [""] * width
    for cell in line:
        row[cell.column] = _text(cell)
    return row


def _text(cell: TableCell) -> str:
    text = _escaped(cell.text)
    if cell.is_computed:
        return f"{text} (computed)"
    return f"{text} ({cell.figure.verdict})".lstrip() if cell.figure and cell.figure.is_faulty else text


def _grid(rows: list[list[str]]) -> str:
    """Padded, so that it can be read as it stands."""
    widths = [min(WIDEST_COLUMN, max(3, *map(len, column))) for column in zip(*rows, strict=True)]
    rows = [rows[0], ["-" * (width - 1) + ":" for width in widths], *rows[1:]]
    return "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows)


def _remarks(table: Table, body: list[list[TableCell]]) -> Iterator[str]:
    numbers = {line[0].row: number for number, line in enumerate(body, 1)}
    for cell in (cell for cell in table.cells if cell.remark):
        row = f"Row {numbers[cell.row]}" if cell.row in numbers else "Head"
        yield f"- {row}, column {cell.column + 1}: {_escaped(cell.remark)}"


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(without_controls(text).split()))


def _paragraph(text: str) -> str:
    return _BLOCK_MARKUP.sub(r"\1\\\2", _escaped(text))
