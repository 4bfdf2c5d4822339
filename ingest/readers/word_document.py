"""The tables of a Word document, with the paragraphs between them. Each paragraph and each row counts as a line."""

import io
import zipfile
from collections.abc import Iterator
from itertools import count
from typing import Any

import docx
from docx.oxml.ns import qn

from ..tokens import Place
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_DOCUMENT_BYTES, within
from .raised import raised, with_fractions_level
from .rows import Field, Fields

_PARAGRAPH, _TABLE, _ROW, _CELL, _RUN = (qn(f"w:{name}") for name in ("p", "tbl", "tr", "tc", "r"))
_CONTROL, _CONTENT = qn("w:sdt"), qn("w:sdtContent")


def read_tables(content: bytes) -> list[list[Fields]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # The library holds the whole document in memory, at many times this size.
        size = sum(member.file_size for member in archive.infolist() if member.filename.endswith((".xml", ".rels")))
        within(size, MAX_DOCUMENT_BYTES, "bytes of text and markup")
        if b"<!ENTITY" in archive.read("word/document.xml")[:100_000]:
            raise ValueError("it declares XML entities, which are not expanded")
    tables = list(_blocks(docx.Document(io.BytesIO(content)).element.body, count(1)))
    within(sum(len(row) for table in tables for row in table), MAX_CELLS, "cells")
    return tables


def _children(element: Any, *tags: str) -> Iterator[Any]:
    """Those in content controls too."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag in (_CONTROL, _CONTENT):
            yield from _children(child, *tags)


def _blocks(parent: Any, lines: Iterator[int]) -> Iterator[list[Fields]]:
    for block in _children(parent, _PARAGRAPH, _TABLE):
        if block.tag == _PARAGRAPH:
            yield [[Field(_text(block), 0, Place(next(lines), 1))]]
        elif block.find(f".//{_TABLE}") is None:
            yield _rows(block, lines)
        else:  # It only lays the page out.
            for cell in (cell for row in _children(block, _ROW) for cell in _children(row, _CELL)):
                yield from _blocks(cell, lines)


def _rows(table: Any, lines: Iterator[int]) -> list[Fields]:
    rows: list[dict[int, Field]] = []
    # For each column, the row in which its latest cell began.
    began: dict[int, dict[int, Field]] = {}
    for row in _children(table, _ROW):
        rows.append(fields := {})
        line, slot = next(lines), row.grid_before
        is_head = bool(row.xpath("w:trPr/w:tblHeader[not(@w:val='0' or @w:val='false')]"))
        for cell in _children(row, _CELL):
            width = max(1, min(cell.grid_span, MAX_COLUMNS))
            if cell.vMerge == "continue" and slot in began:
                above = began[slot][slot]
                began[slot][slot] = above._replace(height=above.height + 1)
            else:
                text = "\n".join(_text(paragraph) for paragraph in _children(cell, _PARAGRAPH))
                fields[slot], began[slot] = Field(text, slot, Place(line, slot + 1), width, is_head), fields
            slot += width
    return [list(fields.values()) for fields in rows]


def _text(paragraph: Any) -> str:
    """Without hidden and deleted text."""
    parts = []
    for run in paragraph.iter(_RUN):
        if run.xpath("w:footnoteReference | w:endnoteReference"):
            parts.append("*")
        elif not run.xpath("w:rPr/w:vanish[not(@w:val='0' or @w:val='false')] | ancestor::w:del"):
            is_raised = run.xpath("w:rPr/w:vertAlign[@w:val='superscript']")
            parts.append(raised(run.text) if is_raised else run.text)
    return with_fractions_level("".join(parts))
