"""Moves a shifted row back under its columns, where its own arithmetic shows that it belongs there."""

from dataclasses import replace

import numpy as np

from ..layout.assign_columns import assign_columns, other_assignments
from ..layout.table import Row
from .sheet import Sheet


def with_shifted_rows_moved(sheet: Sheet) -> Sheet:
    spec, table = sheet.spec, sheet.table
    if not spec.derived:
        return sheet
    width = sum(column.has_slot for column in table.columns)
    # A grid states its blanks, so there only a figure that disagrees puts its row in doubt.
    checked = sheet.voters(spec.derived)
    if spec.arrangement is None:
        checked[:] = sum(len(sheet.index[name]) for name in spec.derived)
    rows, votes = list(table.rows), sheet.votes(spec.derived)
    above: dict[str, float] = {name: np.nan for name in spec.arguments if spec.column[name].carry}
    for at, row in enumerate(rows):
        arguments = {name: float(sheet.arguments[name][at, 0]) for name in above}
        if row.entries and len(row.entries) != width and votes[at] < checked[at]:
            rows[at], arguments = _best_assignment(sheet, row, width, above)
        above |= {name: value for name, value in arguments.items() if rows[at].tokens[sheet.index[name][0]]}
    return sheet if tuple(rows) == table.rows else sheet.with_table(replace(table, rows=tuple(rows)))


def _best_assignment(sheet: Sheet, row: Row, width: int, above: dict[str, float]) -> tuple[Row, dict[str, float]]:
    """The assignment that most figures agree in, and its carried arguments. `above` holds those of the rows before."""
    table, derived = sheet.table, sheet.spec.derived
    marked = row.entries[0].slot is not None
    options = [row] + [
        assign_columns(table.columns, assignment, row.entries)._replace(section=row.section, shifted=marked)
        for assignment in other_assignments(row.entries, width)
    ]
    trial = sheet.with_table(replace(table, rows=tuple(options)), own_places=True)
    for name, value in above.items():
        blank = np.array([[text is None] for text in trial.texts[trial.index[name][0]]])
        trial = trial.with_arguments({name: np.where(blank, value, trial.arguments[name])})
    votes = trial.votes(derived)
    best = int(np.argmax(votes))
    # One figure that fits the next column better is not enough to overrule the file's own columns.
    if votes[best] < votes[0] + 1 + marked or 2 * votes[best] <= trial.voters(derived)[best]:
        best = 0
    return options[best], {name: float(trial.arguments[name][best, 0]) for name in above}
