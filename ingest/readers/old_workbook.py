"""Excel 97 workbooks. Each number is read as its cell shows it."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from ..tokens import Place
from .limits import MAX_CELLS, within
from .number_formats import shown
from .raised import raised, with_fractions_level
from .rows import Field, Fields, sheet_rows

_SUPERSCRIPT = 1


def read_tables(content: bytes) -> list[list[Fields]]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "workbook in OLE2" in str(error):
            raise ValueError("a workbook with a password, or an old Word file; save it as XLSX, DOCX or CSV") from None
        raise
    tables, cells = [], 0
    for number in range(1, book.nsheets + 1):
        sheet = book.sheet_by_index(number - 1)
        cells += sum(map(sheet.row_len, range(sheet.nrows)))
        within(cells, 10 * MAX_CELLS, "cells, empty ones included")
        if not sheet.visibility:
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


def _text(book: Any, sheet: Any, row: int, column: int) -> str:
    cell = sheet.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return shown(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype != xlrd.XL_CELL_TEXT:
        return str(xlrd.error_text_from_code.get(cell.value, "")) if cell.ctype == xlrd.XL_CELL_ERROR else ""
    runs = [(0, None), *sheet.rich_text_runlist_map.get((row, column), ()), (len(cell.value), None)]
    parts = []
    for (start, font), (stop, _) in pairwise(runs):
        is_raised = font is not None and book.font_list[font].escapement == _SUPERSCRIPT
        parts.append(raised(cell.value[start:stop]) if is_raised else cell.value[start:stop])
    return with_fractions_level("".join(parts))
