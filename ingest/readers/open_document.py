"""OpenDocument spreadsheets and texts. Each cell holds the text that it shows, so no number needs formatting."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from ..tokens import Place
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_NESTING, within
from .raised import raised, with_fractions_level
from .rows import Field, Fields, sheet_rows

_HIDDEN = ("collapse", "filter")


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _get(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if _name(key) == name), default)


class _Reader:
    def __init__(self) -> None:
        self.tables: list[list[Fields]] = []
        #: The styles of raised text, and those of whatever is not shown.
        self._raised: set[str] = set()
        self._unseen: set[str] = set()
        self._hidden_columns: set[int] = set()
        self._sheet = self._line = self._column = self._cells = 0
        self._is_shown = True

    def start(self, element: Element) -> None:
        if _name(element.tag) == "table":
            self._sheet, self._line, self._column, self._hidden_columns = self._sheet + 1, 1, 0, set()
            self._is_shown = _get(element, "style-name") not in self._unseen
            # The name often says which pipe it is.
            self.tables.append([[Field(_get(element, "name"), -1, Place(1, 0, self._sheet))]])

    def end(self, element: Element, parent: str) -> None:
        tag = _name(element.tag)
        if tag == "style":
            self._add_style(element)
        elif tag == "table-column":
            count = min(_count(element, "number-columns-repeated"), MAX_COLUMNS)
            if _get(element, "visibility") in _HIDDEN:
                self._hidden_columns.update(range(self._column, self._column + count))
            self._column += count
        elif tag == "table-row":
            self._add_rows(element, is_head=parent == "table-header-rows")
            element.clear()
        elif tag in ("p", "h") and parent == "text":
            self.tables.append([[Field(self._text(element), 0, Place(1, 0, self._sheet + 1))]])

    def _add_style(self, style: Element) -> None:
        for properties in style:
            position = _get(properties, "text-position", "0").split()[0]
            if position == "super" or (position[0] in "123456789"):
                self._raised.add(_get(style, "name"))
            if _get(properties, "display") in ("false", "none"):
                self._unseen.add(_get(style, "name"))

    def _add_rows(self, row: Element, is_head: bool) -> None:
        count, cells = _count(row, "number-rows-repeated"), list(self._cells_of(row))
        if cells and self._is_shown and _get(row, "visibility") not in _HIDDEN:
            self._cells += count * len(cells)
            within(self._cells, MAX_CELLS, "cells")
            for line in range(self._line, self._line + count):
                self.tables[-1].append(
                    [
                        Field(text, slot, Place(line, slot + 1, self._sheet), width, is_head, height)
                        for text, slot, width, height in cells
                    ]
                )
        self._line += count

    def _cells_of(self, row: Element) -> Iterator[tuple[str, int, int, int]]:
        """The text, the column, the width and the height of each that shows anything."""
        slot = 0
        for cell in row:
            count = _count(cell, "number-columns-repeated")
            paragraphs = [self._text(each) for each in cell if _name(each.tag) in ("p", "h")]
            text = "\n".join(paragraphs) if paragraphs else _get(cell, "value")
            if text.strip() and _name(cell.tag) == "table-cell":
                within(slot + count, 10 * MAX_COLUMNS, "columns")
                width = min(_count(cell, "number-columns-spanned"), MAX_COLUMNS)
                height = _count(cell, "number-rows-spanned")
                shown = (at for at in range(slot, slot + count) if at not in self._hidden_columns)
                yield from ((text, at, width, height) for at in shown)
            slot += count

    def _text(self, element: Element) -> str:
        parts = [element.text or ""]
        for child in element:
            tag, style = _name(child.tag), _get(child, "style-name")
            if tag in ("s", "tab", "line-break"):
                parts.append("\n" if tag == "line-break" else " ")
            elif tag not in ("annotation", "note") and style not in self._unseen:
                parts.append(raised(self._text(child)) if style in self._raised else self._text(child))
            parts.append(child.tail or "")
        return with_fractions_level("".join(parts))


def _count(element: Element, name: str) -> int:
    text = _get(element, name, "1")
    return max(1, int(text)) if text.isascii() and text.isdigit() and len(text) < 12 else 1


def read_tables(content: bytes) -> list[list[Fields]]:
    reader, open_tags = _Reader(), [""]
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
        for count, (event, element) in enumerate(ElementTree.iterparse(xml, ("start", "end"))):
            if event == "start":
                open_tags.append(_name(element.tag))
                within(len(open_tags), MAX_NESTING, "elements within elements")
                within(count, 4 * MAX_CELLS, "elements")
                reader.start(element)
            else:
                open_tags.pop()
                reader.end(element, open_tags[-1])
    return [[first, *sheet_rows(rows)] for first, *rows in reader.tables]
