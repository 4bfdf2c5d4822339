"""Excel 97 workbooks. Each number is read as its cell shows it."""

import io
import struct
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from ..tokens import Place
from .limits import MAX_CELLS, within
from .number_formats import shown
from .raised import raised, with_fractions_level
from .rows import Field, Fields, sheet_rows, unsaved_formula

_SUPERSCRIPT = 1
#: The number of the record of a formula, and the first byte of its result if that is "".
_FORMULA, _EMPTY_RESULT = 6, 3


def read_tables(content: bytes) -> list[list[Fields]]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "workbook in OLE2" in str(error):
            raise ValueError("a workbook with a password, or an old Word file; save it as XLSX, DOCX or CSV") from None
        raise
    tables, cells, is_unsaved = [], 0, _has_only_empty_formulas(content)
    for number in range(1, book.nsheets + 1):
        sheet = book.sheet_by_index(number - 1)
        cells += sum(map(sheet.row_len, range(sheet.nrows)))
        within(cells, 10 * MAX_CELLS, "cells, empty ones included")
        if not sheet.visibility:
            if is_unsaved:
                _refuse_unsaved_formulas(sheet)
            # The name often says which pipe it is.
            tables.append([[Field(sheet.name, -1, Place(1, 0, number))], *_rows(book, sheet, number)])
        book.unload_sheet(number - 1)
    within(sum(len(row) for table in tables for row in table), MAX_CELLS, "cells")
    return tables


def _rows(book: Any, sheet: Any, number: int) -> list[Fields]:
    merged = {(top, left): (right - left, bottom - top) for top, bottom, left, right in sheet.merged_cells}
    hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
    hidden_columns = {column for column, about in sheet.colinfo_map.items() if about.hidden}

    def field(text: str, row: int, column: int) -> Field:
        width, height = merged.get((row, column), (1, 1))
        return Field(text, column, Place(row + 1, column + 1, number), width, height=height)

    return sheet_rows(
        [
            field(text, row, column)
            for column in range(sheet.row_len(row))
            if column not in hidden_columns and (text := _text(book, sheet, row, column))
        ]
        for row in range(sheet.nrows)
        if row not in hidden_rows
    )


def _refuse_unsaved_formulas(sheet: Any) -> None:
    """Such a formula is saved as one that gives "". Where no formula gives anything else, none was worked out."""
    empty = (
        xlrd.cellname(row, column)
        for row in range(sheet.nrows)
        for column, cell in enumerate(sheet.row(row))
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
    )
    if first := next(empty, None):
        raise unsaved_formula(f"{sheet.name}!{first}")


def _has_only_empty_formulas(content: bytes) -> bool:
    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    results, at = [], 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _FORMULA:
            results.append(stream[at + 10 : at + 18])
        at += 4 + length
    return bool(results) and all(result[0] == _EMPTY_RESULT and result[6:] == b"\xff\xff" for result in results)


def _text(book: Any, sheet: Any, row: int, column: int) -> str:
    cell = sheet.cell(row, column)
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return _rich_text(
            book, cell.value, [(0, style.font_index), *sheet.rich_text_runlist_map.get((row, column), ())]
        )
    if book.font_list[style.font_index].struck_out:
        return ""
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return shown(cell.value, book.format_map[style.format_key].format_str)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except (OverflowError, ValueError):
            return "#####"  # As Excel shows a date that is out of its range.
    return str(xlrd.error_text_from_code.get(cell.value, "")) if cell.ctype == xlrd.XL_CELL_ERROR else ""


def _rich_text(book: Any, text: str, runs: list[tuple[int, int]]) -> str:
    """`runs` are where each font starts, and its number."""
    parts = []
    for (start, number), (stop, _) in pairwise([*runs, (len(text), 0)]):
        font = book.font_list[number]
        if not font.struck_out:
            parts.append(raised(text[start:stop]) if font.escapement == _SUPERSCRIPT else text[start:stop])
    return with_fractions_level("".join(parts))
