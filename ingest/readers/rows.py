"""Rows of fields, as CSV, spreadsheets and HTML hold them, become lines of tokens."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ..figures import looks_like_figure, parse_figure
from ..tokens import GridLine, Line, Place, Span, Token
from .limits import MAX_COLUMNS, within


class Field(NamedTuple):
    text: str
    #: Its column, from 0.
    slot: int
    place: Place
    #: How many columns it takes up, and whether the format calls it a head.
    width: int = 1
    is_head: bool = False
    #: How many of its table's rows it takes up. It is given once, in the first of them.
    height: int = 1


Fields = Sequence[Field]


def sheet_rows(rows: Iterable[Fields]) -> list[Fields]:
    """The rows of a sheet that show anything. A merged cell's height comes to count those rows alone."""
    kept = [row for row in rows if row]
    lines = [row[0].place.line for row in kept]

    def fitted(field: Field, at: int) -> Field:
        return field._replace(height=bisect_left(lines, field.place.line + field.height) - at)

    return [[fitted(field, at) if field.height > 1 else field for field in row] for at, row in enumerate(kept)]


def unsaved_formula(cell: str) -> ValueError:
    """A program may write a workbook's formulas without working them out."""
    return ValueError(f"the formula in {cell} has no saved value; open the workbook and save it again")


def field_lines(tables: Iterable[Sequence[Fields]]) -> list[GridLine]:
    """Empty rows and columns are dropped. Lines are numbered in order, with a gap after each table."""
    found: list[GridLine] = []
    for at, table in enumerate(tables):
        number = found[-1].line.number + 3 if found else 0
        rows = _shown_rows(table)
        has_columns = any(len(row) > 1 for row in rows)
        for run, is_table in _runs(rows):
            slots = {slot: at for at, slot in enumerate(sorted({field.slot for row in run for field in row}))}
            within(len(slots), MAX_COLUMNS, "columns")
            for row in run:
                number += 1
                line = _slotted(number, row, slots) if is_table else _plain(number, row)
                found.append(_grid_line(line, row, at) if has_columns and row[0].slot >= 0 else GridLine(line))
    return found


def _shown_rows(table: Sequence[Fields]) -> list[Fields]:
    """Without what is empty. A merged cell's height comes to count only the rows that are left."""
    shown = {at: fields for at, row in enumerate(table) if (fields := [each for each in row if each.text.strip()])}
    kept = list(shown)
    return [
        [
            each._replace(height=bisect_left(kept, at + each.height) - row) if each.height > 1 else each
            for each in fields
        ]
        for row, (at, fields) in enumerate(shown.items())
    ]


def _grid_line(line: Line, row: Fields, table: int) -> GridLine:
    tokens = line.tokens
    if not line.slots:
        tokens = _slotted(line.number, row, {field.slot: at for at, field in enumerate(row)}).tokens
    spans = (
        Span(token, field.slot, field.slot + field.width - 1, _own_lines(field.text), field.height)
        for token, field in zip(tokens, row, strict=True)
    )
    return GridLine(line, tuple(spans), table, is_head=all(field.is_head for field in row))


def _own_lines(text: str) -> tuple[str, ...]:
    lines = tuple(" ".join(line.split()) for line in text.split("\n") if line.strip()) if "\n" in text else ()
    return lines if len(lines) > 1 else ()


def _runs(rows: Sequence[Fields]) -> Iterator[tuple[list[Fields], bool]]:
    """Rows that share their columns, and between them the titles and notes."""
    wide = [row for row in rows if len(row) > 1]
    width = max(map(len, wide), default=0)
    left = min((row[0].slot for row in wide if 2 * len(row) > width), default=0)

    def in_table(row: Fields) -> bool:
        first = row[0].text.strip()
        if parse_figure(first) or (looks_like_figure(first) and " " not in first) or row[0].slot > left:
            return bool(wide)
        # A label with its value, as in "Inside diameter | 2.067", is a note.
        is_note = len(row) < min(4, width) and len(row) > 1 and parse_figure(row[1].text.replace(",", ".")) is not None
        return len(row) > 1 and not (is_note and sum(map(str.isalpha, first)) > 0 and not first[-1].isdigit())

    for is_table, run in groupby(rows, key=in_table):
        yield list(run), is_table


def _slotted(number: int, row: Fields, slots: dict[int, int]) -> Line:
    texts = [""] * len(slots)
    tokens, start = [], 0
    for field in row:
        slot, text = slots[field.slot], " ".join(field.text.split())
        original = field.text.strip() if text != field.text.strip() and "\n" not in field.text else None
        tokens.append(Token(text, number, start + slot, slot, place=field.place, original=original))
        texts[slot], start = text, start + len(text)
    return Line(number, "\t".join(texts), tuple(tokens), len(slots))


def _plain(number: int, row: Fields) -> Line:
    text = " ".join(" ".join(field.text.split()) for field in row)
    return Line(number, text, (Token(text, number, 0, place=row[0].place),), role="words")
