"""Turns an audit into plain rows for the tables. Ids count from 1 within the page; loading shifts them."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from ..ingest.results import Audit, CheckedTable
from .tidy import tidy_records

Record = tuple[object, ...]

#: How much of a source's checksum goes into the address of its cells.
ADDRESS_DIGITS = 12
LONGEST_LINE = 4000


class PageKey(NamedTuple):
    source: str
    sha256: str
    number: int | None
    builtin: bool = False


@dataclass
class Records:
    """Small and free of classes, so that a worker process can hand it back cheaply."""

    #: None for a page with no table.
    book: dict[str, str | None] | None = None
    origin: str | None = None
    description: str | None = None
    #: If its description fitted no table: which came nearest, and why it failed.
    nearest: str | None = None
    #: By table, each in the order of that table's columns.
    rows: dict[str, list[Record]] = field(default_factory=dict)

    _places: set[str] = field(default_factory=set, repr=False)

    def unique(self, place: str) -> str:
        """Figures that share a cell, or a spot on a page, are told apart by a letter."""
        free, count = place, 0
        while free in self._places:
            count += 1
            free = place + (chr(ord("a") + count) if count < 26 else f"z{count}")
        self._places.add(free)
        return free

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_places": set()}

    def add(self, table: str, *values: object) -> int:
        rows = self.rows.setdefault(table, [])
        rows.append((len(rows) + 1, *values))
        return len(rows)


def flatten(audit: Audit, image: bytes | None = None) -> Records:
    """A page with no table keeps its image and what was not read on it, and has no book."""
    book, records = audit.book, Records(nearest=audit.nearest)
    if audit.tables:
        records.book = book.model_dump(include={"name", "title", "citation", "rights", "made"})
        records.origin, records.description = audit.origin.value, book.text
        for note in book.notes:
            records.add("book_notes", book.name, note.text, note.line, note.formula)
        for material in book.materials:
            records.add("materials", book.name, *material.model_dump().values())
    if image:
        records.add("page_images", 1, image)
    finding_of = {}
    for finding in audit.findings if audit.tables else ():
        table_id = None if finding.table is None else finding.table + 1
        details = (finding.kind, finding.line, len(finding.cells), finding.message)
        finding_of.update(dict.fromkeys(finding.cells, records.add("findings", 1, book.name, table_id, *details)))
    for at, table in enumerate(audit.tables):
        _add_table(records, audit, table, at, finding_of)
    for line in audit.lines if audit.page is None else ():
        place = line.tokens[0].place
        records.add("source_lines", 1, place and place.sheet, line.tokens[0].file_line, line.text[:LONGEST_LINE])
    for skipped in audit.skipped:
        text = skipped.text[:LONGEST_LINE]
        records.add("skipped_lines", 1, skipped.line, text, skipped.reason, skipped.lost, *skipped.box or (None,) * 4)
    for confusion in audit.confusions:
        records.add("confusions", 1, *confusion)
    return records


def _from_one(position: int | None) -> int | None:
    return None if position is None else position + 1


def _add_table(
    records: Records, audit: Audit, table: CheckedTable, at: int, finding_of: dict[tuple[int, int, int], int]
) -> None:
    book, spec, page = audit.book.name, table.spec, audit.page
    table_id = records.add(
        "tables",
        1,
        book,
        spec.name,
        table.title,
        spec.law,
        table.line,
        1 if spec.separate else spec.blocks or 1,
        _from_one(table.repeat_of),
        table.repeat_of is not None,
        table.signature,
        spec.about,
    )
    for name, group, *rest in table.constants:
        parameter = spec.parameters[name]
        records.add("constants", table_id, name, _from_one(group), *rest, parameter.quantity, parameter.formula)
    row_ids = [
        records.add("table_rows", table_id, position, row.line, _json(row.notes))
        for position, row in enumerate(table.rows, 1)
    ]
    columns = []
    for position, column in enumerate(table.columns, 1):
        name = "_".join(filter(None, (column.spec.name, column.bound)))
        described = (column.head or None, column.spec.quantity, column.spec.unit, column.spec.formula)
        measured = (
            column.tolerance_units,
            column.tolerance_share,
            column.scatter,
            ", ".join(column.spec.curve) or None,
        )
        column_id = records.add(
            "table_columns", table_id, position, name, _from_one(column.group), *described, *measured
        )
        # A description that was worked out names no quantity that it does not know.
        quantity = column.spec.quantity or (column.spec.name if spec.arrangement is None else None)
        columns.append((column_id, quantity, table.diameters_m(column.group)))
    range_ends = {c for c, column in enumerate(table.columns) if column.bound == "to"}
    cells, prefix, source = records.rows.setdefault("cells", []), audit.sha256[:ADDRESS_DIGITS], audit.source
    for r, (row, row_id) in enumerate(zip(table.rows, row_ids, strict=True)):
        margins, decimals = table.margins[r].tolist(), table.decimals[r].tolist()
        for c, cell in enumerate(row.cells):
            if cell is None:
                continue
            token, unit, printed, computed, value, verdict, reason, confidence, by_curve, blame = cell
            column_id, quantity, diameters = columns[c]
            spot, on_page = token.spot if token else None, page
            box: tuple[float | None, ...] = (None,) * 4
            if spot:
                place, line, box = f"p{page}-{_middle(spot.box)}", None, spot.box
            elif token and token.place:
                line, column_number, on_page = token.place
                place = f"{f's{on_page}-' if on_page else ''}{line}-{column_number}{'b' * (c in range_ends)}"
            else:
                line = None if page else token.line if token else row.line
                placed = token and not token.smudged
                place = f"{line}-{token.start + 1}" if token and placed else f"p{page or 0}t{at + 1}r{r + 1}c{c + 1}"
            place = records.unique(place)
            # fmt: off
            cells.append((
                len(cells) + 1, f"{prefix}-{place}", book, source, table_id, row_id, column_id, line, on_page, *box,
                quantity, unit, diameters[r], token.raw if token else None, printed, computed, value,
                verdict.value, reason, confidence, row.repeated, finding_of.get((at, r, c)),
                None if computed is None else margins[c], decimals[c], None,
                by_curve or (None if computed is None else "formula"), token.note if token else None, blame,
            ))
            # fmt: on
            for reading in spot.readings if spot else ():
                records.add("readings", len(cells), *reading[:4])
    for name, record in tidy_records(table, book, row_ids):
        records.add(name, *record)


def _middle(box: tuple[float, float, float, float]) -> str:
    """In thousandths of the page."""
    return f"{round(500 * (box[0] + box[2]))}-{round(500 * (box[1] + box[3]))}"


def _json(notes: dict[str, str]) -> str | None:
    return json.dumps(notes, ensure_ascii=False) if notes else None
