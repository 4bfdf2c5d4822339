"""The steps of reconciling, in order."""

from itertools import zip_longest

import numpy as np

from ingest.books.description import Book
from ingest.layout.blocks import entries, holds_figures, is_total
from ingest.layout.glyphs import glyphs
from ingest.layout.wording import plain
from ingest.reconcile.blame import blame_arguments
from ingest.reconcile.calibration import calibrate, set_tolerances
from ingest.reconcile.comparison import Comparison
from ingest.reconcile.copies import corroborate, find_repeats, signature
from ingest.reconcile.findings import cell_findings, page_findings, recurring_findings
from ingest.reconcile.headings import check_headings, fit_finding, title_of
from ingest.reconcile.judging import ColumnJudge
from ingest.reconcile.listing import find_leaves
from ingest.reconcile.matching import match_tables
from ingest.reconcile.recovery import recover_listing, recover_ragged
from ingest.reconcile.repairs import find_repairs
from ingest.reconcile.reseating import reseat
from ingest.reconcile.sequence import follow_sequence
from ingest.reconcile.sheet import Sheet
from ingest.reconcile.witnesses import excuse_worn_type
from ingest.results import Audit, CheckedColumn, CheckedRow, CheckedTable, Finding, SkippedLine
from ingest.tokens import Line, Origin, Source


def audit(source: Source, book: Book) -> Audit:
    return judge(source, book, *find_sheets(source, book))


def find_sheets(source: Source, book: Book) -> tuple[list[Sheet], list[Finding]]:
    """The book's tables in the source, with their parameters found and every token in its cell."""
    # On a page every figure has its place. In text, a listing is better found by its figures.
    aligned = [spec for spec in book.table if spec.is_listing and source.page is None]
    shaped = [spec for spec in book.table if spec not in aligned]
    sheets = [reseat(sheet) for sheet in match_tables(source.lines, shaped)] if shaped else []
    listings = []
    taken = list(sheets)
    for spec in aligned:
        used = {line.number for sheet in taken for line in sheet.table.body}
        left = [line for line in source.lines if line.number not in used]
        listings.append((find_leaves(left, spec), left))
        taken += [leaf.sheet for leaf in listings[-1][0]]
    findings = calibrate(taken)
    sheets = [follow_sequence(recover_ragged(sheet)) for sheet in sheets]
    for leaves, left in listings:
        sheets += recover_listing(leaves, left)
    return _in_reading_order(sheets), findings


def _in_reading_order(sheets: list[Sheet]) -> list[Sheet]:
    """An absent page stays behind the page before it."""
    lines = [0]
    for sheet in sheets:
        lines.append(sheet.table.body[0].number if sheet.table.body else lines[-1])
    return [sheet for _, sheet in sorted(zip(lines[1:], sheets, strict=True), key=lambda pair: pair[0])]


def judge(source: Source, book: Book, sheets: list[Sheet], findings: list[Finding]) -> Audit:
    set_tolerances(sheets)
    for sheet in sheets:
        if not sheet.spec.is_listing:
            blame_arguments(sheet)
    comparisons = [Comparison(sheet) for sheet in sheets]
    repeats = find_repeats(sheets)
    repairs, confusions = find_repairs(comparisons if source.origin is Origin.TEXT else [], set(repeats))
    rows = []
    for comparison, found in zip_longest(comparisons, repairs):
        columns = range(len(comparison.sheet.table.columns))
        rows.append(
            _rows(
                comparison.sheet,
                [ColumnJudge(comparison, at, source.origin, found or {}, confusions) for at in columns],
            )
        )
    if source.origin is Origin.IMAGE:
        excuse_worn_type([row for table in rows for row in table])
    corroborate(sheets, rows, repeats, source.origin is Origin.TEXT)
    tables, findings = [], list(findings)
    for at, (sheet, comparison) in enumerate(zip(sheets, comparisons, strict=True)):
        constants, misread = check_headings(sheet, at)
        shape = (len(sheet.table.rows), sheet.table.groups)
        numbers = {name: np.broadcast_to(value, shape) for name, value in (sheet.values | sheet.arguments).items()}
        line = min(filter(None, (row.line for row in rows[at])), default=None)
        table = CheckedTable(
            sheet.spec,
            title_of(sheet),
            line,
            _columns(comparison),
            rows[at],
            constants,
            numbers,
            comparison.margin,
            sheet.places,
            repeats.get(at),
            signature(sheet),
        )
        tables.append(table)
        findings += [fit_finding(table, at)] if sheet.spec.note is not None else []
        findings += [*misread, *cell_findings(sheet, table, at)]
    findings += [*page_findings(sheets, tables), *recurring_findings(tables, findings)]
    seated = {token.line for sheet in sheets for row in sheet.table.rows for token in row.tokens if token}
    return Audit(
        source.name,
        source.sha256,
        source.page,
        source.origin,
        book,
        tables,
        findings,
        _skipped(source, sheets, seated),
        confusions.table(),
        _table_lines(source, sheets, seated),
    )


def _table_lines(source: Source, sheets: list[Sheet], seated: set[int]) -> list[Line]:
    used = seated | {line.number for sheet in sheets for line in sheet.table.body}
    used |= {line.number for sheet in sheets for line in sheet.table.heads if line.slots}
    return [line for line in source.lines if line.number in used]


def _rows(sheet: Sheet, judges: list[ColumnJudge]) -> list[CheckedRow]:
    by_row = zip(*(column.cells() for column in judges), strict=True)
    rows = []
    for at, (row, cells) in enumerate(zip(sheet.table.rows, by_row, strict=True)):
        notes = {"section": row.section} if row.section else {}
        if None in cells:
            for column, laid in enumerate(sheet.table.columns):
                if judges[column].is_note(at):
                    notes[laid.spec.name] = plain(sheet.texts[column][at] or "")
        rows.append(CheckedRow(next((t.file_line for t in (*row.tokens, *row.entries) if t), None), notes, list(cells)))
    return rows


def _columns(comparison: Comparison) -> tuple[CheckedColumn, ...]:
    columns = []
    for at, column in enumerate(comparison.sheet.table.columns):
        units, share = comparison.sheet.tolerances.get(column.spec.name, (None, None))
        scatter = comparison.scatter(at) if column.spec.formula else None
        columns.append(CheckedColumn(column.spec, column.group, column.head, column.bound, units, share, scatter))
    return tuple(columns)


def _skipped(source: Source, sheets: list[Sheet], seated: set[int]) -> list[SkippedLine]:
    """Every line of figures that gave no cell, and why. `seated` are the lines that gave one."""
    used = seated | {line.number for sheet in sheets for line in sheet.table.heads}
    inside = {line.number for sheet in sheets for line in sheet.table.body}
    skipped = []
    for line in source.lines:
        if line.number in used or not holds_figures(line):
            continue
        if is_total(line):
            reason = "It sums up the rows above it."
        elif line.number not in inside:
            reason = "It is part of no table that the book's description knows."
        elif all(glyphs(token.text) in ("", "0") for token in entries(line)):
            reason = "Zeros that pad a page, or what is left of a figure."
        else:
            reason = "It stands in a table, but resembles none of the figures that are lacking near it."
        skipped.append(SkippedLine(line.tokens[0].file_line, line.text, reason))
    return skipped
