"""Synthetic charts as office programs save them."""

import io
import re
import zipfile
from html import escape
from pathlib import Path

import docx
import xlwt

#: A synthetic chart. No library that may be used here writes HEIC, so it is kept as a file.
HEIC = Path(__file__).parent / "formats" / "chart.heic"

_SPACES = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style"))


def xls(lines):
    """Each number has more digits than its format shows."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, line in enumerate(lines):
        for c, text in enumerate(line):
            if re.fullmatch(r"[\d.]+", text):
                shown = re.sub(r"\d", "0", "0" + text[text.index(".") :]) if "." in text else "0"
                sheet.write(r, c, float(text) + 1e-6, xlwt.easyxf(num_format_str=shown))
            else:
                sheet.write(r, c, text)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods_of(rows, styles=""):
    body = f'<office:spreadsheet><table:table table:name="Sheet1">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:document-content {_SPACES}>{styles}{body}</office:document-content>")
    return out.getvalue()


def ods_row(line, attributes=""):
    cells = "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in line)
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row {attributes}>{cells}{padding}</table:table-row>"


def ods(lines):
    padding = ods_row([], 'table:number-rows-repeated="1048000"')
    return ods_of("".join(ods_row(map(escape, line)) for line in lines) + padding)


def word(lines, change=lambda table: None):
    document = docx.Document()
    document.add_paragraph(lines[0][0])
    table = document.add_table(0, len(lines[-1]))
    for line in lines[1:]:
        for cell, text in zip(table.add_row().cells, line, strict=True):
            cell.text = text
    change(table)
    document.save(out := io.BytesIO())
    return out.getvalue()


OFFICE = {"a.xls": xls, "a.ods": ods, "a.docx": word}
