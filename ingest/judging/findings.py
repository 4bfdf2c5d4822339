"""Reports causes rather than symptoms: cells that fail together are one finding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median

from ..fitting.sheet import Sheet
from ..results import CheckedTable, Finding
from ..verdicts import Verdict
from .copies import pipe_key

#: This many disagreeing figures down a column have one cause, even with a figure or two between that agree.
RUN = 4
RUN_GAP = 3
#: A table that reaches less than this share of its end has lost a page.
SHORT_OF_ITS_END = 0.97

Places = list[tuple[int, int]]


def page_findings(sheets: Sequence[Sheet], tables: Sequence[CheckedTable]) -> Iterator[Finding]:
    """Pages that are absent, there twice or out of order."""
    reached: dict[object, float] = {}
    for at, (sheet, table) in enumerate(zip(sheets, tables, strict=True)):
        if not sheet.spec.arguments:
            continue
        name = sheet.spec.regular or sheet.spec.arguments[0]
        first, last = (float(sheet.arguments[name][end, 0]) for end in (0, -1))
        column = sheet.spec.column[name]
        page = f"{table.title}: the page for {first:g} to {last:g} {column.unit or name}"
        if table.line is None:
            cells = tuple((at, r, c) for r, row in enumerate(table.rows) for c, cell in enumerate(row.cells) if cell)
            yield Finding("absent page", f"{page} is not in the source.", at, None, cells)
        elif table.repeat_of is not None:
            yield Finding("repeated page", f"{page} repeats line {tables[table.repeat_of].line}.", at, table.line)
        elif sheet.spec.is_listing:
            pipe = pipe_key(sheet)
            if first < reached.get(pipe, first):
                yield Finding("page out of order", f"{page} comes after {reached[pipe]:g}.", at, table.line)
            reached[pipe] = first


def early_ends(sheets: Sequence[Sheet], tables: Sequence[CheckedTable]) -> Iterator[Finding]:
    """Pipes whose last page stops well short of the figure that the book runs every table to."""
    for name in {column.name for sheet in sheets for column in sheet.spec.columns if column.reaches}:
        furthest: dict[object, tuple[float, int]] = {}
        for at, sheet in enumerate(sheets):
            if name in sheet.index and sheet.spec.column[name].reaches:
                reached = (float(sheet.expected(name).max()), at)
                furthest[pipe_key(sheet)] = max(furthest.get(pipe_key(sheet), reached), reached)
        for value, at in furthest.values():
            column, table = sheets[at].spec.column[name], tables[at]
            if value < SHORT_OF_ITS_END * (column.reaches or 0):
                stops = (
                    f"it stops at {value:.2g} {column.unit or name}, where the book's tables run to {column.reaches:g}"
                )
                yield Finding(
                    "absent page", f"{table.title}: {stops}, so its last page is probably absent.", at, table.line
                )


def cell_findings(sheet: Sheet, table: CheckedTable, at: int, earlier: Sequence[Finding]) -> Iterator[Finding]:
    """`earlier` are the table's findings so far, whose cells are accounted for."""
    if table.line is None:
        return
    taken = {(row, column) for finding in earlier for _, row, column in finding.cells}
    for kind, message, places in (*_runs(sheet, table), *_losses(table)):
        fresh = tuple(place for place in places if place not in taken)
        taken.update(fresh)
        if fresh:
            line = min(filter(None, (table.rows[row].line for row, _ in fresh)), default=table.line)
            yield Finding(kind, f"{table.title}: {message}", at, line, tuple((at, *place) for place in fresh))
    for shifted, group in groupby(sheet.table.rows, key=lambda row: row.shifted):
        lines = [row.line for row in group]
        if shifted:
            where = f"line {lines[0]}" if len(lines) == 1 else f"lines {lines[0]} to {lines[-1]}"
            message = f"{table.title}: the figures of {where} stand under the wrong columns, and were moved back."
            yield Finding("shifted rows", message, at, lines[0])


def recurring_findings(tables: Sequence[CheckedTable], findings: Sequence[Finding]) -> Iterator[Finding]:
    """The same wrong figure in table after table, which was worked once and then copied."""
    explained = {place for finding in findings for place in finding.cells}
    same: defaultdict[tuple[str, str, float | None], list[tuple[int, int, int]]] = defaultdict(list)
    for at, table in enumerate(tables):
        for r, c, cell in table.at_fault:
            if cell.verdict is Verdict.SUSPECT and not table.rows[r].repeated and (at, r, c) not in explained:
                same[table.columns[c].spec.name, cell.printed or "", cell.computed].append((at, r, c))
    for (_, printed, computed), places in same.items():
        if len({at for at, _, _ in places}) >= RUN:
            at, r, c = places[0]
            message = (
                f"{len(places)} tables have {printed} where their {_label(tables[at], c)} should be {computed:.6g}."
            )
            yield Finding("recurring figure", message, None, tables[at].rows[r].line, tuple(places))


def _label(table: CheckedTable, column: int) -> str:
    spec, group = table.columns[column].spec, table.columns[column].group
    across = [f"{c.name} = {c.fitted:g}" for c in table.constants if c.group == group is not None and c.fitted]
    return " ".join(filter(None, [(spec.quantity or spec.name).replace("_", " "), *(f"at {a}" for a in across)]))


def _runs(sheet: Sheet, table: CheckedTable) -> Iterator[tuple[str, str, Places]]:
    """Figures down a column that depart together, with those in the same rows that were worked from them."""
    departures: defaultdict[int, dict[int, float]] = defaultdict(dict)
    for row, column, cell in table.at_fault:
        if cell.verdict in (Verdict.SUSPECT, Verdict.MISPRINT) and cell.printed and cell.computed:
            departures[column][row] = float(cell.printed) / cell.computed - 1
    for column in sorted(departures):
        for rows in _dense_runs(list(departures[column])):
            span = range(max(0, rows[0] - RUN_GAP), min(len(table.rows), rows[-1] + RUN_GAP))
            followers = _worked_from(sheet, table, column)
            places = [(row, column) for row in rows]
            places += [(row, other) for row in span for other in followers if row in departures[other]]
            typical = median(departures[column][row] for row in rows)
            lines = [table.rows[row].line or 0 for row in rows]
            message = (
                f"{len(rows)} figures of {_label(table, column)} depart together from line {min(lines)}"
                f" to {max(lines)}, typically by {float(f'{100 * typical:.2g}'):+,g}%."
            )
            yield "run", message, places


def _dense_runs(rows: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for row in rows:
        if not runs or row - runs[-1][-1] > RUN_GAP:
            runs.append([])
        runs[-1].append(row)
    return [run for run in runs if len(run) >= RUN and 2 * len(run) > run[-1] - run[0]]


def _worked_from(sheet: Sheet, table: CheckedTable, column: int) -> list[int]:
    source = table.columns[column]
    return [
        at
        for at, other in enumerate(table.columns)
        if other.group == source.group and source.spec.name in sheet.spec.inputs.get(other.spec.name, ())
    ]


def _losses(table: CheckedTable) -> Iterator[tuple[str, str, Places]]:
    """Missing cells that go together: whole rows, the same columns down the page, or the end of a line."""
    lacking: list[tuple[int, ...]] = [()] * len(table.rows)
    for row, column, cell in table.at_fault:
        if cell.verdict is Verdict.MISSING:
            lacking[row] += (column,)
    lost_rows: Places = []
    for columns, group in groupby(range(len(table.rows)), key=lacking.__getitem__):
        rows = list(group)
        places = [(row, column) for row in rows for column in columns]
        if not columns:
            continue
        if len(columns) == len(table.columns):
            lost_rows += places
        elif len(rows) >= RUN - 1:
            names = " and ".join(_label(table, column) for column in columns)
            yield "lost columns", f"{len(rows)} rows from line {table.rows[rows[0]].line} have no {names}.", places
        elif columns == tuple(range(columns[0], len(table.columns))) and not table.spec.is_listing:
            stub = table.rows[rows[0]].cells[columns[0] - 1]
            places += [(rows[0], columns[0] - 1)] if stub and stub.verdict == Verdict.ILLEGIBLE else []
            if len(places) > 1:
                yield "cut-off line", f"line {table.rows[rows[0]].line} stops short of its last figures.", places
    if lost_rows:
        count = len(lost_rows) // len(table.columns)
        lacked = f"{count} rows" if count > 1 else "1 row"
        yield "missing rows", f"the source lacks {lacked} of this page.", lost_rows
