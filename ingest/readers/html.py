"""The tables of an HTML page, with the words between them. Nothing is fetched, and no script runs."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ..tokens import Place
from .hidden_html import Hiding
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_NESTING, within
from .raised import raised, with_fractions_level
from .rows import Field, Fields

_BREAKS = {"p", "div", "br", "li", "hr", "caption", "figcaption", "title", "pre", *(f"h{n}" for n in range(1, 7))}
_EMPTY = {"br", "hr", "img", "input", "col", "meta", "link", "wbr"}
#: What ends an element whose own end tag was left out.
_ENDED_BY = {"td": {"td", "th", "tr"}, "th": {"td", "th", "tr"}, "tr": {"tr"}, "p": {"p", "table"}, "li": {"li"}}
_SUPERSCRIPT = re.compile(r"\x01([^\x01\x02]*)\x02")


@dataclass
class _Table:
    rows: list[list[Field]] = field(default_factory=list)
    #: For each column that a cell above reaches down into, the row at which that ends.
    covered: dict[int, int] = field(default_factory=dict)
    next_slot: int = 0
    #: The column of the cell that is open.
    slot: int | None = None
    is_head: bool = False
    height: int = 1
    in_thead: bool = False

    def finished(self) -> list[Fields]:
        """No cell reaches below the last row."""
        return [
            [each._replace(height=min(each.height, len(self.rows) - at)) for each in row]
            for at, row in enumerate(self.rows)
        ]


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[Fields]] = []
        #: Each line of a <pre>, by its line in the file.
        self.preformatted: dict[int, str] = {}
        self._open: list[_Table] = []
        self._parts: list[str] = []
        self._place: Place | None = None
        self._hiding = Hiding()
        #: The hidden element that is open, and those open within it.
        self._hidden: list[str] = []
        self._in_pre, self._cells = False, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._hidden and tag in _ENDED_BY.get(self._hidden[0], ()) and "table" not in self._hidden:
            self._hidden = []
        if self._hidden or self._hiding.hides(tag, dict(attrs)):
            if tag not in _EMPTY:
                self._hidden.append(tag)
                within(len(self._hidden), 100 * MAX_NESTING, "elements within elements")
        elif tag == "table":
            self.flush()
            self._open.append(_Table())
            within(len(self._open), MAX_NESTING, "tables within tables")
        elif tag in ("tr", "td", "th") and self._open:
            self.flush()
            self._start(self._open[-1], tag, dict(attrs))
        elif tag in ("thead", "tbody", "tfoot") and self._open:
            self._open[-1].in_thead = tag == "thead"
        else:
            self._inline(tag, "\x01")

    def _start(self, table: _Table, tag: str, attrs: dict[str, str | None]) -> None:
        if tag == "tr" or not table.rows:
            table.rows.append([])
            table.next_slot, table.slot = 0, None
        if tag != "tr":
            across, down = (_span(attrs.get(name)) for name in ("colspan", "rowspan"))
            while table.covered.get(table.next_slot, 0) >= len(table.rows):
                table.next_slot += 1
            table.slot, table.next_slot = table.next_slot, table.next_slot + across
            table.is_head, table.height = tag == "th" or table.in_thead, down
            within(table.next_slot, 10 * MAX_COLUMNS, "columns")
            if down > 1:
                table.covered |= dict.fromkeys(range(table.slot, table.next_slot), len(table.rows) + down - 1)
            self._cells += across if down > 1 else 1
            within(self._cells, MAX_CELLS, "cells")

    def handle_endtag(self, tag: str) -> None:
        if tag in self._hidden:
            while self._hidden.pop() != tag:
                pass
            return
        if tag in ("td", "th", "tr", "table"):
            self._hidden = []
        if tag in ("td", "th", "tr", "table") and self._open:
            self.flush()
            self._open[-1].slot = None
            if tag == "table":
                self.tables.append(self._open.pop().finished())
        elif tag == "thead" and self._open:
            self._open[-1].in_thead = False
        else:
            self._inline(tag, "\x02")

    def _inline(self, tag: str, mark: str) -> None:
        if tag == "pre":
            self._in_pre = mark == "\x01"
        if tag == "sup":
            self._parts.append(mark)
        elif tag in _BREAKS and self._open and self._open[-1].slot is not None:
            self._parts.append("\n")
        elif tag in _BREAKS:
            self.flush()

    def handle_data(self, data: str) -> None:
        if self._hidden:
            if self._hidden[-1] == "style":
                self._hiding.add_styles(data)
            return
        line, column = self.getpos()
        if self._in_pre:
            for number, text in enumerate(data.split("\n"), line):
                self.preformatted[number] = self.preformatted.get(number, "") + text
        if self._place is None and data.strip():
            lead = data[: len(data) - len(data.lstrip())]
            *above, indent = lead.split("\n")
            self._place = Place(line + len(above), len(indent) + 1 + (0 if above else column))
        self._parts.append(data.replace("\n", " "))

    def flush(self) -> None:
        text = _SUPERSCRIPT.sub(lambda found: raised(found[1]), "".join(self._parts))
        text = with_fractions_level(text).replace("\x01", "")
        text = " ".join(text.replace("\x02", "").split(" ")).strip()
        table = self._open[-1] if self._open else None
        if self._place and table and table.slot is not None:
            width = table.next_slot - table.slot
            table.rows[-1].append(Field(text, table.slot, self._place, width, table.is_head, table.height))
            table.slot = None
        elif self._place:
            self.tables.append([[Field(text, 0, self._place)]])
        self._parts, self._place = [], None

    def finish(self) -> None:
        self.flush()
        while self._open:
            self.handle_endtag("table")


def _span(text: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", text or "")
    return min(max(1, int(digits[1])), MAX_COLUMNS) if digits else 1


def feed(parser: HTMLParser, text: str) -> None:
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:  # How the standard parser refuses a malformed declaration.
        raise ValueError(f"damaged HTML at line {parser.getpos()[0]}") from error


def read_html(text: str) -> tuple[list[list[Fields]], str]:
    """Its tables and paragraphs; and the text of its <pre> elements, each line at its own number."""
    reader = _Reader()
    feed(reader, text)
    reader.finish()
    pre = reader.preformatted
    return reader.tables, "\n".join(pre.get(line, "") for line in range(1, max(pre, default=0) + 1))
