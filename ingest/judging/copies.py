"""Pages that a source holds twice: which they are, what each copy shows of the other, and which counts."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..fitting.sheet import Sheet
from ..glyphs import glyphs
from ..results import Cell, CheckedRow
from ..verdicts import RANK, Verdict

#: Two tables are copies if they share this much of the shorter one's rows.
OVERLAP = 0.8
#: Confidence in a figure that another copy of the page reads cleanly and the formula confirms.
CORROBORATED = 0.99

RowKey = tuple[float, ...]


def row_keys(sheet: Sheet) -> list[RowKey]:
    if not sheet.arguments:
        return []
    return [tuple(row) for row in np.round(np.hstack(list(sheet.arguments.values())), 9).tolist()]


def pipe_key(sheet: Sheet) -> tuple[object, ...]:
    """What tables of one kind, with the same columns and parameters, have in common."""
    values = (tuple(f"{value:.5g}" for value in np.ravel(sheet.values[name])) for name in sorted(sheet.values))
    return (sheet.spec.name, len(sheet.table.columns), *values)


def signature(sheet: Sheet) -> str | None:
    keys = row_keys(sheet)
    if not keys or sheet.agreement() < 0.5:
        return None
    # Where a column has no formula, equal arguments do not make equal pages.
    free = [at for name, columns in sheet.index.items() if name not in sheet.spec.derived for at in columns]
    own = () if sheet.spec.arrangement is None else (sheet.printed[:, free].tolist(),)
    return hashlib.sha256(repr((pipe_key(sheet), keys[0], keys[-1], *own)).encode()).hexdigest()[:16]


def find_repeats(sheets: Sequence[Sheet]) -> dict[int, int]:
    """For each table that repeats an earlier one, the position of the first."""
    first_with: dict[tuple[object, RowKey], int] = {}
    repeats = {}
    for at, sheet in enumerate(sheets):
        if sheet.agreement() < 0.5 or any(column.curve for column in sheet.spec.columns):
            continue  # With parameters unknown, equal arguments do not make equal pages.
        pipe, keys = pipe_key(sheet), row_keys(sheet)
        earlier = [first_with[pipe, key] for key in keys if (pipe, key) in first_with]
        original = max(set(earlier), key=earlier.count, default=None)
        if original is not None and earlier.count(original) >= OVERLAP * min(len(keys), len(sheets[original].printed)):
            repeats[at] = original
        else:
            first_with.update({(pipe, key): at for key in keys if (pipe, key) not in first_with})
    return repeats


def corroborated(
    sheets: Sequence[Sheet], tables: Sequence[list[CheckedRow]], repeats: dict[int, int], mend: bool
) -> list[list[CheckedRow]]:
    """The rows with all but the best copy of each marked as repeated. Copies speak for one another if they `mend`."""
    tables = [list(rows) for rows in tables]
    copies: defaultdict[tuple[int, RowKey], list[tuple[int, int]]] = defaultdict(list)
    for at in sorted({*repeats, *repeats.values()}):
        for row, key in enumerate(row_keys(sheets[at])):
            copies[repeats.get(at, at), key].append((at, row))
    for places in copies.values():
        rows = [tables[at][row] for at, row in places]
        if mend:
            columns = [_reconciled(cells) for cells in zip(*(row.cells for row in rows), strict=True)]
            rows = [row._replace(cells=[cells[copy] for cells in columns]) for copy, row in enumerate(rows)]
        best = max(rows, key=lambda row: sorted(RANK[cell.verdict] for cell in row.cells if cell))
        for (at, row), copy in zip(places, rows, strict=True):
            tables[at][row] = copy._replace(repeated=copy is not best)
    return tables


def _reconciled(cells: Sequence[Cell | None]) -> Sequence[Cell | None]:
    clean = next((cell for cell in cells if cell and cell.verdict == Verdict.CONFIRMED), None)
    if clean is None or clean.token is None or clean.printed is None:
        return cells
    digits, reconciled = glyphs(clean.printed), list(cells)
    for at, cell in enumerate(cells):
        token = cell.token if cell and cell.verdict in (Verdict.SUSPECT, Verdict.ILLEGIBLE) else None
        is_read = token is not None and not (token.smudged or token.typed)
        if token and is_read and Levenshtein.distance(glyphs(token.text), digits) <= max(1, len(digits) // 3):
            reason = (
                f"Reads {token.text}; another copy of this page reads {clean.printed} at line {clean.token.line}, "
                "and that agrees with the formula."
            )
            reconciled[at] = clean._replace(
                token=token, verdict=Verdict.REPAIRED, reason=reason, confidence=CORROBORATED
            )
    return reconciled
