"""XLSX workbooks. Each number is read as its cell shows it, and what is hidden or struck out is not read."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

import openpyxl
from defusedxml.ElementTree import iterparse
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import SHEET_MAIN_NS

from ..tokens import Place
from .limits import MAX_CELLS, MAX_COLUMNS, within
from .number_formats import shown
from .raised import raised, with_fractions_level
from .rows import Field, Fields, sheet_rows, unsaved_formula

#: Excel's last row, past which a damaged file would have us count empty rows for ever.
_ROWS = 1_048_576
_MARKUP = re.compile(rb"""<(?:\w+:)?(?:(row|col)\s[^>]*?hidden=["'](?:1|true)[^>]*|(mergeCell)\s[^>]*)>""")


class _Arrangement(NamedTuple):
    """What openpyxl leaves out when it streams a sheet. All count from 1."""

    hidden_rows: set[int]
    hidden_columns: set[int]
    #: The width and height of each merged cell, by its row and column.
    merged: dict[tuple[int, int], tuple[int, int]]
    #: Text with raised or struck-out parts that is kept in its cell and not among the shared strings, by coordinate.
    inline: dict[str, CellRichText]


def read_tables(content: bytes, with_hidden: bool = False) -> list[list[Fields]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on every feature that it passes over.
        return list(_sheets(content, with_hidden))


def _sheets(content: bytes, with_hidden: bool) -> Iterator[list[Fields]]:
    seen = 0
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved, keep_links=False, rich_text=saved)
        for saved in (True, False)
    )
    with closing(values), closing(formulas):
        for number, (sheet, twin) in enumerate(zip(values.worksheets, formulas.worksheets, strict=True), 1):
            if sheet.sheet_state != "visible" and not with_hidden:
                continue
            arrangement = _Arrangement(set(), set(), {}, {}) if with_hidden else _arrangement(sheet)
            rows: list[Fields] = []
            unsaved = set()
            for line, cells in enumerate(_rows(sheet), 1):
                seen += len(cells)
                within(seen, 10 * MAX_CELLS, "cells, empty ones included")
                unsaved |= {cell.coordinate for cell in cells if cell.value is None and _is_written(cell)}
                if line not in arrangement.hidden_rows and (fields := _fields(cells, line, number, arrangement)):
                    rows.append(fields)
            if unsaved:
                _refuse_unsaved_formulas(twin, unsaved)
            # The name often says which pipe it is.
            yield [[Field(sheet.title, -1, Place(1, 0, number))], *sheet_rows(rows)]


def _fields(cells: Any, line: int, sheet: int, arrangement: _Arrangement) -> Fields:
    fields = []
    for column, cell in enumerate(cells, 1):
        if cell.value is not None and column not in arrangement.hidden_columns:
            width, height = arrangement.merged.get((line, column), (1, 1))
            fields.append(Field(_text(cell, arrangement), column - 1, Place(line, column, sheet), width, height=height))
    return fields


def _arrangement(sheet: Any) -> _Arrangement:
    with sheet._get_source() as source:
        xml = source.read()
    found = _Arrangement(set(), set(), {}, _inline_rich_text(xml) if b"superscript" in xml or b"strike" in xml else {})
    for element in _MARKUP.finditer(xml):
        values = dict(re.findall(r"""(\w+)=["']([^"']*)""", element[0].decode("latin-1")))
        if element[1] == b"row":
            found.hidden_rows.add(int(values.get("r", 0)))
        elif element[1]:
            found.hidden_columns.update(range(int(values["min"]), min(int(values["max"]), 20 * MAX_COLUMNS) + 1))
        else:
            left, top, right, bottom = (edge or 1 for edge in range_boundaries(values["ref"]))
            found.merged[top, left] = min(right - left + 1, MAX_COLUMNS), bottom - top + 1
    return found


def _inline_rich_text(xml: bytes) -> dict[str, CellRichText]:
    texts = {}
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{{{SHEET_MAIN_NS}}}c":
            if (text := element.find(f"{{{SHEET_MAIN_NS}}}is")) is not None:
                texts[element.get("r")] = CellRichText.from_tree(text)
            element.clear()
    return texts


def _refuse_unsaved_formulas(sheet: Any, empty: set[str]) -> None:
    for cell in (cell for cells in _rows(sheet) for cell in cells):
        if cell.data_type == "f" and cell.coordinate in empty:
            raise unsaved_formula(f"{sheet.title}!{cell.coordinate}")


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # Many programs state them wrongly.
    for count, row in enumerate(sheet.iter_rows(), 1):
        within(count, _ROWS, "rows")
        yield row


def _is_written(cell: Any) -> bool:
    """A formula that gives "" is saved as a string; one that was never worked out is saved as a number."""
    return hasattr(cell, "coordinate") and cell.data_type == "n"


def _text(cell: Any, arrangement: _Arrangement) -> str:
    runs = arrangement.inline.get(cell.coordinate, cell.value) if arrangement.inline else cell.value
    if isinstance(runs, CellRichText):
        return with_fractions_level("".join(map(_run, runs)))
    if cell.font and cell.font.strike:
        return ""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return str(cell.value)
    return shown(cell.value, cell.number_format)


def _run(run: Any) -> str:
    if isinstance(run, str):
        return run
    if run.font.strike:
        return ""
    return raised(str(run)) if run.font.vertAlign == "superscript" else str(run)
