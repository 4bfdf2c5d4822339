"""XLSX workbooks. Each number is read as its cell shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException

from ..tokens import Place
from .limits import MAX_CELLS, MAX_UNPACKED_BYTES, within
from .rows import Field, Fields

#: Excel's last row, past which a damaged file would have us count empty rows for ever.
_ROWS = 1_048_576
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def sheet_rows(content: bytes) -> list[list[Fields]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            within(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED_BYTES, "bytes unpacked")
            if "xl/workbook.xml" not in archive.namelist():
                raise ValueError("a ZIP archive but no XLSX workbook; save it as XLSX or CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on every feature that it passes over.
            return list(_sheets(content))
    except Exception as error:
        if isinstance(error, DefusedXmlException) or isinstance(error.__cause__, DefusedXmlException):
            raise ValueError("it declares XML entities, which are not expanded") from error
        if type(error) is ValueError and not error.__cause__:
            raise
        # A damaged archive can fail anywhere within openpyxl, with any kind of error.
        raise ValueError(f"a damaged XLSX workbook ({' '.join(str(error).split())[:80]})") from error


def _sheets(content: bytes) -> Iterator[list[Fields]]:
    seen = 0
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved, keep_links=False)
        for saved in (True, False)
    )
    with closing(values), closing(formulas):
        for number, (sheet, twin) in enumerate(zip(values.worksheets, formulas.worksheets, strict=True), 1):
            # The name often says which pipe it is.
            rows: list[Fields] = [[Field(sheet.title, -1, Place(1, 0, number))]]
            unsaved = set()
            for line, cells in enumerate(_rows(sheet), 1):
                seen += len(cells)
                within(seen, 10 * MAX_CELLS, "cells, empty ones included")
                unsaved |= {cell.coordinate for cell in cells if cell.value is None and _is_written(cell)}
                filled = [(at, cell) for at, cell in enumerate(cells) if cell.value is not None]
                rows += [[Field(_shown(cell), at, Place(line, at + 1, number)) for at, cell in filled]] * bool(filled)
            for cell in (cell for cells in (_rows(twin) if unsaved else ()) for cell in cells):
                if cell.data_type == "f" and cell.coordinate in unsaved:
                    where = f"{sheet.title}!{cell.coordinate}"
                    raise ValueError(f"the formula in {where} has no saved value; open the workbook and save it again")
            yield rows


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # Many programs state them wrongly.
    for count, row in enumerate(sheet.iter_rows(), 1):
        within(count, _ROWS, "rows")
        yield row


def _is_written(cell: Any) -> bool:
    """A formula that gives "" is saved as a string; one that was never worked out is saved as a number."""
    return hasattr(cell, "coordinate") and cell.data_type == "n"


def _shown(cell: Any) -> str:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return str(cell.value)
    pattern = _LITERALS.sub("", cell.number_format or "").split(";")[0]
    number = Decimal(f"{cell.value:.15g}") * (100 if "%" in pattern else 1)
    places = re.search(r"(?=\.?[0#?])[0#?,]*(?:\.(0*)([#?]*))?(E[-+])?", pattern)
    if not places or "/" in pattern or not number.is_finite() or abs(number) > 10**15:
        return f"{Context(prec=10).normalize(number):f}"
    least, most = len(places[1] or ""), len(places[1] or "") + len(places[2] or "")
    if places[3]:
        return f"{Decimal(f'{number:.{most}e}'):f}"
    whole, _, part = f"{number.quantize(Decimal(10) ** -min(most, 12), ROUND_HALF_UP):f}".partition(".")
    return f"{whole}.{part.rstrip('0').ljust(least, '0')}".rstrip(".") + "%" * ("%" in pattern)
