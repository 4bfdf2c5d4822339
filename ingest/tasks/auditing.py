"""From lines of tokens and a description to an audit: the stages, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from ..books.description import Book
from ..fitting.calibration import calibrate
from ..fitting.grid_tables import match_grids
from ..fitting.match_tables import match_tables
from ..fitting.misread_arguments import with_arguments_mended
from ..fitting.nearest_table import nearest_miss
from ..fitting.sheet import Sheet
from ..fitting.shifted_rows import with_shifted_rows_moved
from ..fitting.smoothness import Smoothness, find_smoothness, with_curves_for_arguments
from ..fitting.tolerances import with_tolerances
from ..grids import find_grids
from ..judging.blame import with_blame
from ..judging.cell_verdicts import ColumnJudge
from ..judging.comparison import Comparison
from ..judging.confusions import Confusions
from ..judging.copies import corroborated, find_repeats, signature
from ..judging.curve_verdicts import column_findings, with_curve_verdicts
from ..judging.findings import cell_findings, early_ends, page_findings, recurring_findings
from ..judging.headings import check_headings, fit_finding, title_of
from ..judging.ranges import with_lost_points_noticed
from ..judging.readings import with_unsure_set_aside, with_worn_type_excused
from ..judging.repairs import Repair, find_repairs
from ..judging.unread import unread
from ..layout.wording import plain
from ..recovery.page_texts import find_page_texts
from ..recovery.recover import recover_listing, recover_ragged
from ..recovery.sequence import follow_sequence
from ..results import Audit, CheckedColumn, CheckedRow, CheckedTable, Constant, Finding
from ..series.arrangements import arrange
from ..tokens import Line, Origin, Source


def audit(source: Source, book: Book) -> Audit:
    result = judge(source, book, *find_sheets(source, book))
    if result.tables:
        return result
    return replace(result, nearest=nearest_miss(arrange(find_grids(source)), book.table))


def find_sheets(source: Source, book: Book) -> tuple[list[Sheet], list[Finding]]:
    """The book's tables in the source, with their parameters found and every token in its cell."""
    # On a page every figure has its place. In text, a listing is better found by its figures.
    aligned = [spec for spec in book.table if spec.is_listing and source.page is None]
    arranged = [spec for spec in book.table if spec.arrangement is not None]
    shaped = [spec for spec in book.table if spec not in aligned and spec.arrangement is None]
    sheets = [with_shifted_rows_moved(sheet) for sheet in match_tables(source.lines, shaped)] if shaped else []
    if arranged:
        used = {line.number for sheet in sheets for line in sheet.table.body}
        grids = [grid for grid in find_grids(source) if used.isdisjoint(line.number for line in grid.body_lines)]
        sheets += map(with_shifted_rows_moved, match_grids(grids, arranged))
    listings = []
    taken = list(sheets)
    for spec in aligned:
        used = {line.number for sheet in taken for line in sheet.table.body}
        left = [line for line in source.lines if line.number not in used]
        listings.append((find_page_texts(left, spec), left))
        taken += [page_text.sheet for page_text in listings[-1][0]]
    calibration = calibrate(taken)
    sheets = [follow_sequence(recover_ragged(calibration.applied(sheet))) for sheet in sheets]
    for page_texts, left in listings:
        calibrated = [replace(page_text, sheet=calibration.applied(page_text.sheet)) for page_text in page_texts]
        sheets += recover_listing(calibrated, left)
    return _in_reading_order(sheets), calibration.findings


def _in_reading_order(sheets: list[Sheet]) -> list[Sheet]:
    """An absent page stays behind the page before it."""
    lines = [0]
    for sheet in sheets:
        lines.append(sheet.table.body[0].number if sheet.table.body else lines[-1])
    return [sheet for _, sheet in sorted(zip(lines[1:], sheets, strict=True), key=lambda pair: pair[0])]


def judge(source: Source, book: Book, sheets: Sequence[Sheet], findings: Sequence[Finding]) -> Audit:
    sheets = [sheet if sheet.spec.is_listing else with_arguments_mended(sheet) for sheet in with_tolerances(sheets)]
    smoothed = [with_curves_for_arguments(sheet, find_smoothness(sheet)) for sheet in sheets]
    sheets, curves = [sheet for sheet, _ in smoothed], [curve for _, curve in smoothed]
    comparisons = [Comparison(sheet) for sheet in sheets]
    repeats = find_repeats(sheets)
    repairs, confusions = find_repairs(comparisons if source.origin is Origin.TEXT else [], set(repeats))
    rows = [
        _rows(comparison, source.origin, found or {}, confusions)
        for comparison, found in zip_longest(comparisons, repairs)
    ]
    rows = list(map(with_curve_verdicts, rows, sheets, curves))
    rows = list(map(with_lost_points_noticed, rows, sheets))
    if any(token.spot and token.spot.readings for line in source.lines if source.page for token in line.tokens):
        rows = with_worn_type_excused(list(map(_with_unsure_set_aside, rows, sheets)))
    rows = corroborated(sheets, rows, repeats, mend=source.origin is Origin.TEXT)
    tables, findings = [], list(findings)
    for at, comparison in enumerate(comparisons):
        constants, misread = check_headings(comparison.sheet, at)
        table = with_blame(_checked_table(comparison, curves[at], rows[at], constants, repeats.get(at)))
        tables.append(table)
        if table.spec.note is not None:
            findings.append(fit_finding(table, at))
        whole = list(column_findings(table, curves[at], at))
        findings += [*misread, *whole, *cell_findings(comparison.sheet, table, at, whole)]
    findings += [*page_findings(sheets, tables), *early_ends(sheets, tables), *recurring_findings(tables, findings)]
    with_cells = {token.line for sheet in sheets for row in sheet.table.rows for token in row.tokens if token}
    heads = {line.number for sheet in sheets for line in sheet.table.heads} - with_cells
    bodies = {line.number for sheet in sheets for line in sheet.table.body}
    return Audit(
        source=source.name,
        sha256=source.sha256,
        page=source.page,
        origin=source.origin,
        book=book,
        tables=tables,
        findings=findings,
        skipped=unread(source, tables, heads, bodies),
        confusions=confusions.table(),
        lines=_table_lines(source, sheets, with_cells),
    )


def _with_unsure_set_aside(rows: Sequence[CheckedRow], sheet: Sheet) -> list[CheckedRow]:
    arguments = [at for name in sheet.spec.arguments for at in sheet.index[name]]
    return [with_unsure_set_aside(row, arguments) for row in rows]


def _checked_table(
    comparison: Comparison,
    curves: Smoothness,
    rows: list[CheckedRow],
    constants: tuple[Constant, ...],
    repeat_of: int | None,
) -> CheckedTable:
    sheet = comparison.sheet
    shape = (len(sheet.table.rows), sheet.table.groups)
    given = {**sheet.values, **sheet.arguments, **{name: sheet.compute(name) for name in sheet.spec.row_parameters}}
    return CheckedTable(
        spec=sheet.spec,
        title=title_of(sheet),
        line=min(filter(None, (row.line for row in rows)), default=None),
        columns=_columns(comparison),
        rows=rows,
        constants=constants,
        numbers={name: np.broadcast_to(value, shape) for name, value in given.items()},
        margins=np.where(np.isnan(comparison.computed) | curves.off, curves.margin, comparison.margin),
        decimals=sheet.places,
        repeat_of=repeat_of,
        signature=signature(sheet),
    )


def _table_lines(source: Source, sheets: Sequence[Sheet], with_cells: set[int]) -> list[Line]:
    used = with_cells | {line.number for sheet in sheets for line in sheet.table.body}
    used |= {line.number for sheet in sheets for line in sheet.table.heads if line.slots}
    return [line for line in source.lines if line.number in used]


def _rows(
    comparison: Comparison, origin: Origin, repairs: Mapping[tuple[int, int], Repair], confusions: Confusions
) -> list[CheckedRow]:
    sheet = comparison.sheet
    judges = [ColumnJudge(comparison, at, origin, repairs, confusions) for at in range(len(sheet.table.columns))]
    by_row = zip(*(column.cells() for column in judges), strict=True)
    rows = []
    for at, (row, cells) in enumerate(zip(sheet.table.rows, by_row, strict=True)):
        notes = {"section": row.section} if row.section else {}
        notes |= {sheet.table.columns[column].spec.name: text for column, text in (row.remarks or {}).items() if text}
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
