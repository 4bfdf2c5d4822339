"""XLSX: a sheet for each table, with merged heads, numbers as numbers, and a comment on each flagged cell."""

import io
import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple, cast

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ...db.printed_tables.model import Table, TableCell
from ...db.printed_tables.texts import has_fraction, numbers_in
from .words import whereabouts, without_controls

#: Excel's own limits.
MOST_ROWS, MOST_CHARACTERS, MOST_DIGITS = 1_048_576, 32_767, 15
#: Of a column, in characters.
NARROWEST, WIDEST = 11, 50
#: Of a line of text, in points.
LINE_HEIGHT = 15

#: The colours of the site.
_FILLS = {
    verdict: PatternFill("solid", fgColor=colour)
    for verdict, colour in {
        "misprint": "FFD9D9",
        "suspect": "FFE9C7",
        "illegible": "EDDFF7",
        "missing": "E9EBEE",
        "repaired": "DCECFF",
    }.items()
}
_BOLD, _ITALIC = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, italic=True)
_THIN = Side("thin")
_BOXED = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN)
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_RIGHT = Alignment(horizontal="right", wrap_text=True)
#: A unit or a footnote mark after a figure. It has nothing that could end the quoted part of a number format.
_SUFFIX = re.compile(r" ?(?:[^\W\d]|[*†‡°%‰/'′″]){0,8}")
_KEY = "A coloured cell has its verdict and the reason in a comment."
_KEY_TO_COMPUTED = "A value in italics and brackets was computed, and not read."


class _Number(NamedTuple):
    value: float
    format: str


def written(tables: Sequence[Table]) -> bytes:
    """Raises ValueError for a table that no sheet can hold."""
    workbook = Workbook()
    if tables:
        workbook.remove(workbook.worksheets[0])
    for number, table in enumerate(tables, 1):
        _write_table(workbook.create_sheet(f"Table {number}"), table)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def _write_table(sheet: Worksheet, table: Table) -> None:
    above = [words for words in (table.title, *table.caption) if words]
    below = [*table.notes, "", *_key(table)]
    height = max((cell.row + cell.rows for cell in table.cells), default=0)
    if len(above) + height + len(below) > MOST_ROWS:
        raise ValueError(f"{whereabouts(table)}: a sheet holds only {MOST_ROWS:,} rows; use csv")
    for row, words in [*enumerate(above, 1), *enumerate(below, len(above) + height + 1)]:
        _write_text(_at(sheet, row, 1), words)
    if table.title:
        _at(sheet, 1, 1).font = _BOLD
    for cell in table.cells:
        _write_cell(sheet, len(above) + 1 + cell.row, cell, table.decimal)
    _fit(sheet, table, len(above) + 1)
    if table.body_start:
        sheet.freeze_panes = f"A{len(above) + 1 + table.body_start}"


def _key(table: Table) -> list[str]:
    key = [f"From {whereabouts(table)}; {'cleaned' if table.view == 'cleaned' else 'as printed'}."]
    if any(cell.remark for cell in table.cells):
        key.append(_KEY)
    if any(cell.is_computed for cell in table.cells):
        key.append(_KEY_TO_COMPUTED)
    return key


def _at(sheet: Worksheet, row: int, column: int) -> Cell:
    return cast("Cell", sheet.cell(row, column))


def _write_cell(sheet: Worksheet, row: int, cell: TableCell, decimal: str) -> None:
    place = _at(sheet, row, cell.column + 1)
    if number := _number(cell, decimal):
        place.value = number.value
        place.number_format = f'"["{number.format}"]"' if cell.is_computed else number.format
    else:
        _write_text(place, f"[{cell.text}]" if cell.is_computed else cell.text)
        if cell.figures or not any(map(str.isalnum, cell.text)):
            place.alignment = _RIGHT
    _style(place, cell)
    if cell.rows * cell.columns > 1:
        sheet.merge_cells(None, row, cell.column + 1, row + cell.rows - 1, cell.column + cell.columns)


def _style(place: Cell, cell: TableCell) -> None:
    if cell.role in ("head", "section"):
        place.font, place.alignment = _BOLD, _CENTRED
    if cell.is_head:
        place.border = _BOXED
    if cell.is_computed:
        place.font = _ITALIC
    if remark := cell.remark:
        place.fill = _FILLS.get(cell.figure.verdict if cell.figure else "", _FILLS["repaired"])
        place.comment = Comment(without_controls(remark), "FrictionDB", height=130, width=340)


def _write_text(place: Cell, text: str) -> None:
    """Whatever it starts with, it is stored as text, and stays text if the cell is edited."""
    if text:
        place.value = without_controls(text)[:MOST_CHARACTERS]
        place.data_type = "s"
        if text.lstrip()[:1] in "=+-@":
            place.quotePrefix = True


def _number(cell: TableCell, decimal: str) -> _Number | None:
    """The number that a cell is, with a format that shows it as it is printed."""
    found = next(numbers_in(cell.text, decimal), None)
    if found is None or found.start or len(found.plain.strip("-0.").replace(".", "")) > MOST_DIGITS:
        return None
    digits, suffix = cell.text[: found.end], cell.text[found.end :]
    if cell.figures:
        is_number = len(cell.figures) == 1 and _SUFFIX.fullmatch(suffix) is not None
        is_number = is_number and float(found.plain) == _shown_value(cell)
    else:  # It may be a code such as 007, or a date such as 12/25.
        is_number = not (suffix or has_fraction(digits) or re.match(r"0\d", digits))
    if not is_number:
        return None
    return _Number(float(found.plain), _format(digits, found.plain) + (f'"{suffix}"' if suffix else ""))


def _shown_value(cell: TableCell) -> float | None:
    (figure,) = cell.figures
    return figure.value if figure.is_computed else float(figure.printed) if figure.printed else None


def _format(digits: str, plain: str) -> str:
    if has_fraction(digits):
        denominator = re.search(r"[/⁄](\d+)", digits)
        return f"# ?/{denominator[1] if denominator else '?'}"
    return f"{0:.{len(plain.partition('.')[2])}f}"


def _fit(sheet: Worksheet, table: Table, top: int) -> None:
    """Columns are as wide as their figures and their heads' longest words, and heads as high as their lines."""
    widths = [NARROWEST] * table.width
    for cell in (cell for cell in table.cells if cell.columns == 1):
        pieces = cell.text.split() if cell.is_head else cell.text.splitlines()
        widths[cell.column] = min(WIDEST, max(widths[cell.column], 3 + max(map(len, pieces), default=0)))
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for cell in (cell for cell in table.cells if cell.is_head):
        room = sum(widths[cell.column : cell.column + cell.columns]) - 2
        lines = sum(len(textwrap.wrap(line, room)) for line in cell.text.splitlines())
        for row in range(top + cell.row, top + cell.row + cell.rows):
            own = sheet.row_dimensions[row]
            own.height = max(own.height or LINE_HEIGHT, LINE_HEIGHT * lines / cell.rows)
