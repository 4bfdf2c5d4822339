"""Decides which of a book's kinds of table each block of a source is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..books.description import TableSpec
from ..layout.blocks import Block, find_blocks, without_empty_columns
from ..layout.table import Table
from ..layout.table_kinds import find_list, outline, with_rows, wording_fit
from ..tokens import Line
from .parameters import fit_parameters
from .sheet import Sheet, read_sheet

#: With this share of its figures agreeing, a table is what the description says whatever its heads read.
CONVINCING = 0.6
#: And it must have this many of them, for a few figures can be fitted to anything.
ENOUGH = 6


def match_tables(lines: Sequence[Line], specs: Sequence[TableSpec]) -> list[Sheet]:
    sheets = []
    for spec in specs:
        if spec.layout == "list" and (table := find_list(lines, spec)):
            sheets.append(fit_parameters(read_sheet(table)))
            lines = [line for line in lines if line not in table.body]
    previous: Sheet | None = None
    for block in find_blocks(lines):
        found = []
        if not block.heads and previous and block.width() == _width(previous):
            # A table that goes on under a new title does not repeat its heads.
            found = _match(replace(block, heads=previous.table.heads), specs, previous)
        found = found or _match(block, specs, previous)
        if (not found or not all(map(_is_settled, found))) and (closed := without_empty_columns(block)):
            others = _match(closed, specs, previous)
            found = others if others and (not found or all(map(_is_settled, others))) else found
        sheets += found
        previous = found[-1] if found else previous
    return sheets


def _is_settled(sheet: Sheet) -> bool:
    """Whether it follows its formulas, if it has any, with every parameter known."""
    needed = (values for name, values in sheet.values.items() if sheet.spec.dependants(name))
    return not sheet.spec.derived or (sheet.agreement() >= CONVINCING and not any(np.isnan(v).any() for v in needed))


def _width(sheet: Sheet) -> int:
    return Block((), sheet.table.heads, sheet.table.body).width()


def _match(block: Block, specs: Sequence[TableSpec], previous: Sheet | None) -> list[Sheet]:
    """The kind of table that its figures follow, or failing that the first that its words fit."""
    by_wording: list[Sheet] = []
    for found, lacking, empty in _outlines(block, _likeliest_first(specs, previous)):
        has_formulas = bool(empty.spec.derived)
        if (lacking and not has_formulas) or not (tables := with_rows(empty)):
            continue
        hints = previous.values if previous and previous.spec is empty.spec else None
        sheets = [fit_parameters(read_sheet(table), hints) for table in tables]
        if _is_convincing(max(sheets, key=Sheet.agreement), lacks_words=bool(lacking)):
            return sheets
        if found and not has_formulas:
            return by_wording or sheets
        if not by_wording and not lacking and (found or len(sheets[0].table.rows) > 1):
            by_wording = sheets
    return by_wording


def _likeliest_first(specs: Sequence[TableSpec], previous: Sheet | None) -> Sequence[TableSpec]:
    """Tables that were worked out from a source are described one by one, so the next is the likeliest."""
    if previous is None or any(spec.note is None and spec.derived for spec in specs):
        return specs
    after = 1 + next(at for at, spec in enumerate(specs) if spec is previous.spec)
    return [*specs[after:], *specs[:after]]


def _outlines(block: Block, specs: Sequence[TableSpec]) -> list[tuple[int, int, Table]]:
    """The block as each kind that is as wide, after the phrases that it has and lacks. The best worded is first."""
    tables = [table for spec in specs if spec.layout != "list" and (table := outline(block, spec))]
    fits = [(*wording_fit(table), table) for table in tables]
    return sorted(fits, key=lambda fit: (fit[1] > 0, fit[1] - fit[0]))


def _is_convincing(sheet: Sheet, lacks_words: bool) -> bool:
    return sheet.agreement() >= CONVINCING and (not lacks_words or sheet.votes(sheet.spec.derived).sum() >= ENOUGH)
