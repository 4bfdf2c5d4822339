"""Decides which of a book's kinds of table each block of a source is."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.books.description import TableSpec
from ingest.layout.blocks import Block, find_blocks
from ingest.layout.shaping import find_list, outline, with_rows, wording_fit
from ingest.reconcile.parameters import fit_parameters
from ingest.reconcile.sheet import Sheet
from ingest.tokens import Line

#: With this share of its figures agreeing, a table is what the description says whatever its heads read.
CONVINCING = 0.6
#: And it must have this many of them, for a few figures can be fitted to anything.
ENOUGH = 6


def match_tables(lines: Sequence[Line], specs: Sequence[TableSpec]) -> list[Sheet]:
    sheets = []
    for spec in specs:
        if spec.layout == "list" and (table := find_list(lines, spec)):
            sheets.append(Sheet(table))
            fit_parameters(sheets[-1])
            lines = [line for line in lines if line not in table.body]
    previous: Sheet | None = None
    for block in find_blocks(lines):
        sheet = _match(block, specs, previous)
        if not block.heads and previous and block.width() == _width(previous):
            # A table that goes on under a new title does not repeat its heads.
            sheet = _match(replace(block, heads=previous.table.heads), specs, previous) or sheet
        if sheet:
            sheets.append(sheet)
            previous = sheet
    return sheets


def _width(sheet: Sheet) -> int:
    return Block((), sheet.table.heads, sheet.table.body).width()


def _match(block: Block, specs: Sequence[TableSpec], previous: Sheet | None) -> Sheet | None:
    tables = [table for spec in specs if spec.layout != "list" and (table := outline(block, spec))]
    fits = [(wording_fit(table), table) for table in tables]
    fits.sort(key=lambda fit: (fit[0][1] > 0, fit[0][1] - fit[0][0]))
    by_wording = None
    for (found, lacking), empty in fits:
        if (lacking and not empty.spec.derived) or not (table := with_rows(empty)).rows:
            continue
        sheet = Sheet(table)
        fit_parameters(sheet, previous.values if previous and previous.spec is table.spec else None)
        if not table.spec.derived:
            if found or len(table.rows) > 1:
                return by_wording or sheet
        elif sheet.agreement() >= CONVINCING and (sheet.votes(table.spec.derived).sum() >= ENOUGH or not lacking):
            return sheet
        elif not lacking and (found or len(table.rows) > 1):
            by_wording = by_wording or sheet
    return by_wording
