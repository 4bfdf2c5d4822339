"""Every format that states its grid gives a merged cell once, with its width and height."""

import io

import docx
import openpyxl
import pytest
import xlwt
from docx.oxml import OxmlElement

from frictiondb._stages.ingest.readers import html, old_workbook, open_document, word_document, workbook
from tests.offices import ods_of

#: Text, row, column, height and width.
CELLS = [("Flow", 0, 0, 2, 1), ("Pipe", 0, 1, 1, 2), ("V", 1, 1, 1, 1), ("Loss", 1, 2, 1, 1)]
CELLS += [(text, 2, column, 1, 1) for column, text in enumerate(("10", "1.5", "0.7"))]


def from_xlsx():
    book = openpyxl.Workbook()
    for text, row, column, height, width in CELLS:
        book.active.cell(row + 1, column + 1, text)
        book.active.merge_cells(None, row + 1, column + 1, row + height, column + width)
    book.save(out := io.BytesIO())
    return workbook.read_tables(out.getvalue())


def from_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for text, row, column, height, width in CELLS:
        sheet.write_merge(row, row + height - 1, column, column + width - 1, text)
    book.save(out := io.BytesIO())
    return old_workbook.read_tables(out.getvalue())


def from_docx():
    document = docx.Document()
    table = document.add_table(3, 3)
    for text, row, column, height, width in CELLS:
        table.cell(row, column).merge(table.cell(row + height - 1, column + width - 1)).text = text
    for row in table.rows[:2]:
        row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    document.save(out := io.BytesIO())
    return word_document.read_tables(out.getvalue())


def from_ods():
    grid = [["<table:covered-table-cell/>"] * 3 for _ in range(3)]
    for text, row, column, height, width in CELLS:
        spans = f'table:number-rows-spanned="{height}" table:number-columns-spanned="{width}"'
        grid[row][column] = f"<table:table-cell {spans}><text:p>{text}</text:p></table:table-cell>"
    rows = [f"<table:table-row>{''.join(row)}</table:table-row>" for row in grid]
    return open_document.read_tables(
        ods_of(f"<table:table-header-rows>{rows[0]}{rows[1]}</table:table-header-rows>{rows[2]}")
    )


def from_html():
    head = "<thead><tr><td rowspan=2>Flow<td colspan=2>Pipe<tr><td>V<td>Loss</thead>"
    return html.read_html(f"<table>{head}<tr><td rowspan=9>10<td>1.5<td>0.7</table>")[0]


@pytest.mark.parametrize("read", [from_xlsx, from_xls, from_docx, from_ods, from_html])
def test_a_merged_cell_has_its_width_and_height(read):
    rows = [row for table in read() for row in table if row[0].slot >= 0]
    found = [(each.text, at, each.slot, each.height, each.width) for at, row in enumerate(rows) for each in row]
    assert found == CELLS


@pytest.mark.parametrize("read", [from_docx, from_ods, from_html])
def test_the_heads_are_those_that_the_format_names(read):
    heads = [each.text for table in read() for row in table for each in row if each.is_head]
    assert heads == ["Flow", "Pipe", "V", "Loss"]


def test_a_height_counts_no_hidden_or_empty_row():
    book = openpyxl.Workbook()
    for row in (["2 in", 10], [None, 20], [], [None, 30], ["3 in", 40]):
        book.active.append(row)
    book.active.merge_cells("A1:A4")
    book.active.row_dimensions[2].hidden = True
    book.save(out := io.BytesIO())
    assert workbook.read_tables(out.getvalue())[0][1][0].height == 2
