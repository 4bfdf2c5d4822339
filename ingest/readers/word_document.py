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
from .rows import Field, Fields
from .word_text import WordText, is_shown

_PARAGRAPH, _TABLE, _ROW, _CELL, _TEXT_BOX = (qn(f"w:{name}") for name in ("p", "tbl", "tr", "tc", "txbxContent"))
#: Content controls and the like wrap other elements, and show nothing of their own.
_WRAPPERS = {qn(f"w:{name}") for name in ("sdt", "sdtContent", "customXml")}


def read_tables(content: bytes) -> list[list[Fields]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # The library holds the whole document in memory, at many times this size.
        size = sum(member.file_size for member in archive.infolist() if member.filename.endswith((".xml", ".rels")))
        within(size, MAX_DOCUMENT_BYTES, "bytes of text and markup")
        if b"<!ENTITY" in archive.read("word/document.xml")[:100_000]:
            raise ValueError("it declares XML entities, which are not expanded")
    document = docx.Document(io.BytesIO(content))
    tables = list(_Reader(WordText(document.styles.element)).blocks(document.element.body))
    within(sum(len(row) for table in tables for row in table), MAX_CELLS, "cells")
    return tables


class _Reader:
    def __init__(self, text: WordText) -> None:
        self._text, self._lines = text, count(1)

    def blocks(self, parent: Any) -> Iterator[list[Fields]]:
        for block in _children(parent, _PARAGRAPH, _TABLE):
            if block.tag == _PARAGRAPH:
                yield [[Field(self._text.of(block), 0, Place(next(self._lines), 1))]]
                yield from self._text_boxes(block)
            elif _only_lays_out(block):
                yield from (inner for cell in _cells(block) for inner in self.blocks(cell))
            else:
                yield self._rows(block)
                for cell in _cells(block):
                    yield from map(self._rows, filter(_is_grid, _children(cell, _TABLE)))

    def _text_boxes(self, paragraph: Any) -> Iterator[list[Fields]]:
        for box in paragraph.iter(_TEXT_BOX):
            if next(box.iterancestors(_PARAGRAPH)) is paragraph and is_shown(box, paragraph):
                yield from self.blocks(box)

    def _rows(self, table: Any) -> list[Fields]:
        rows: list[dict[int, Field]] = []
        # For each column, the row in which its latest cell began.
        began: dict[int, dict[int, Field]] = {}
        for row in _children(table, _ROW):
            line, slot = next(self._lines), row.grid_before
            if row.xpath("w:trPr/w:del"):
                continue
            rows.append(fields := {})
            is_head = bool(row.xpath("w:trPr/w:tblHeader[not(@w:val='0' or @w:val='false')]"))
            for cell in _children(row, _CELL):
                width = max(1, min(cell.grid_span, MAX_COLUMNS))
                if cell.vMerge == "continue" and slot in began:
                    above = began[slot][slot]
                    began[slot][slot] = above._replace(height=above.height + 1)
                else:
                    text = "\n".join(self._lines_of(cell))
                    fields[slot], began[slot] = Field(text, slot, Place(line, slot + 1), width, is_head), fields
                slot += width
        return [list(fields.values()) for fields in rows]

    def _lines_of(self, cell: Any) -> Iterator[str]:
        """A table of one row or one column within a cell is only more of its text."""
        for block in _children(cell, _PARAGRAPH, _TABLE):
            if block.tag == _PARAGRAPH:
                yield self._text.of(block)
            elif not _is_grid(block):
                yield from (line for inner in _cells(block) for line in self._lines_of(inner))


def _children(element: Any, *tags: str) -> Iterator[Any]:
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from _children(child, *tags)


def _cells(table: Any) -> Iterator[Any]:
    return (cell for row in _children(table, _ROW) for cell in _children(row, _CELL))


def _is_grid(table: Any) -> bool:
    """Whether two rows or more have several cells."""
    return sum(len(list(_children(row, _CELL))) > 1 for row in _children(table, _ROW)) > 1


def _only_lays_out(table: Any) -> bool:
    """It holds other tables, and has hardly any rows of its own."""
    if table.find(f".//{_TABLE}") is None:
        return False
    rows = [list(_children(row, _CELL)) for row in _children(table, _ROW)]
    return sum(sum(cell.find(f".//{_TABLE}") is None for cell in row) > 1 for row in rows) < 3
