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
#: Either may stand alone.
_STRIKING = ("text-line-through-style", "text-line-through-type")
#: A paragraph within one of these is no paragraph of the document's own text.
_NO_PARAGRAPHS = {"table-cell", "covered-table-cell", "tracked-changes", "annotation", "note"}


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
        #: The columns whose cells are struck out, unless they have a style of their own.
        self._struck_columns: set[int] = set()
        self._sheet = self._line = self._column = self._cells = 0
        self._is_shown = True
        #: For each table that has another open within it: its rows, and where its reading stands.
        self._outer: list[tuple[list[Fields], int, int, set[int]]] = []
        self._rows: list[Fields] = []
        self._count = 0

    def start(self, element: Element) -> None:
        if _name(element.tag) == "table":
            self._outer.append((self._rows, self._sheet, self._line, self._hidden_columns))
            self._count += 1
            self._sheet, self._line, self._column, self._hidden_columns = self._count, 1, 0, set()
            self._struck_columns = set()
            self._is_shown = _get(element, "style-name") not in self._unseen
            # The name often says which pipe it is.
            self._rows = [[Field(_get(element, "name"), -1, Place(1, 0, self._sheet))]]
            self.tables.append(self._rows)

    def end(self, element: Element, open_tags: list[str]) -> None:
        tag = _name(element.tag)
        if tag == "style":
            self.add_style(element)
        elif tag == "table":
            self._rows, self._sheet, self._line, self._hidden_columns = self._outer.pop()
        elif tag == "table-column":
            count = min(_count(element, "number-columns-repeated"), MAX_COLUMNS)
            if _get(element, "visibility") in _HIDDEN:
                self._hidden_columns.update(range(self._column, self._column + count))
            if _get(element, "default-cell-style-name") in self._unseen:
                self._struck_columns.update(range(self._column, self._column + count))
            self._column += count
        elif tag == "table-row":
            self._add_rows(element, is_head=open_tags[-1] == "table-header-rows")
            element.clear()
        elif tag in ("p", "h") and "text" in open_tags and _NO_PARAGRAPHS.isdisjoint(open_tags):
            self.tables.append([[Field(self._text(element), 0, Place(1, 0, self._count + 1))]])

    def add_style(self, style: Element) -> None:
        for known in (self._raised, self._unseen):
            if _get(style, "parent-style-name") in known:
                known.add(_get(style, "name"))
        for properties in style:
            position = _get(properties, "text-position", "0").split()[0]
            if position == "super" or (position[0] in "123456789"):
                self._raised.add(_get(style, "name"))
            is_struck_out = any(_get(properties, name, "none") != "none" for name in _STRIKING)
            if is_struck_out or _get(properties, "display") in ("false", "none"):
                self._unseen.add(_get(style, "name"))

    def _add_rows(self, row: Element, is_head: bool) -> None:
        count, cells = _count(row, "number-rows-repeated"), list(self._cells_of(row))
        if cells and self._is_shown and _get(row, "visibility") not in _HIDDEN:
            self._cells += count * len(cells)
            within(self._cells, MAX_CELLS, "cells")
            for line in range(self._line, self._line + count):
                self._rows.append(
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
            paragraphs = list(self._paragraphs(cell))
            text = "\n".join(paragraphs) if paragraphs else _get(cell, "value")
            if text.strip() and _name(cell.tag) == "table-cell" and _get(cell, "style-name") not in self._unseen:
                within(slot + count, 10 * MAX_COLUMNS, "columns")
                width = min(_count(cell, "number-columns-spanned"), MAX_COLUMNS)
                height = _count(cell, "number-rows-spanned")
                struck = () if _get(cell, "style-name") else self._struck_columns
                shown = (at for at in range(slot, slot + count) if at not in self._hidden_columns and at not in struck)
                yield from ((text, at, width, height) for at in shown)
            slot += count

    def _paragraphs(self, element: Element) -> Iterator[str]:
        for child in element:
            if _name(child.tag) in ("p", "h"):
                yield "" if _get(child, "style-name") in self._unseen else self._text(child)
            elif _name(child.tag) in ("section", "list", "list-item"):
                yield from self._paragraphs(child)

    def _text(self, element: Element) -> str:
        parts = [element.text or ""]
        for child in element:
            tag, style = _name(child.tag), _get(child, "style-name")
            if tag in ("s", "tab", "line-break"):
                parts.append("\n" if tag == "line-break" else " ")
            elif tag not in ("annotation", "note", "frame") and style not in self._unseen:
                parts.append(raised(self._text(child)) if style in self._raised else self._text(child))
            parts.append(child.tail or "")
        return with_fractions_level("".join(parts))


def _count(element: Element, name: str) -> int:
    text = _get(element, name, "1")
    return max(1, int(text)) if text.isascii() and text.isdigit() and len(text) < 12 else 1


def read_tables(content: bytes) -> list[list[Fields]]:
    reader, open_tags = _Reader(), [""]
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
        if "styles.xml" in archive.namelist():
            for _, style in ElementTree.iterparse(archive.open("styles.xml")):
                if _name(style.tag) == "style" and _get(style, "family") in ("text", "table-cell"):
                    reader.add_style(style)
        for count, (event, element) in enumerate(ElementTree.iterparse(xml, ("start", "end"))):
            if event == "start":
                open_tags.append(_name(element.tag))
                within(len(open_tags), MAX_NESTING, "elements within elements")
                within(count, 4 * MAX_CELLS, "elements")
                reader.start(element)
            else:
                open_tags.pop()
                reader.end(element, open_tags)
    return [[first, *sheet_rows(rows)] for first, *rows in reader.tables]
