"""Finds the intact rows of a listing, and the pipe that each belongs to, from the figures alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..books.description import TableSpec
from ..figures import parse_figure
from ..fitting.parameters import fit_parameters
from ..fitting.sheet import Sheet, read_sheet
from ..formulas import Array
from ..layout.table import Column, Row, Table
from ..tokens import Line
from .exact_runs import words_of

#: Rows looked at together: few enough to be mostly of one pipe, and enough to fit its parameters.
BATCH = 36
#: The agreeing figures of an anchor have this many digits between them. Rows of zeros prove nothing.
LEAST_DIGITS = 2.0
#: How many lines above a batch a heading is looked for.
HEADING_LINES = 30


class Anchor(NamedTuple):
    """A row whose figures agree with one another."""

    row: Row
    #: The position of its line among those searched, and of its first word on that line.
    at: int
    word: int
    #: Which set of parameters it agrees with.
    pipe: int
    argument: float


def find_anchors(lines: Sequence[Line], spec: TableSpec) -> tuple[list[Anchor], list[dict[str, Array]]]:
    """The anchors in reading order, and the sets of parameters that they refer to."""
    found = [(at, word, row) for at, line in enumerate(lines) for word, row in _whole_rows(line, len(spec.columns))]
    if not found or not spec.regular:
        return [], []
    columns = tuple(Column(column) for column in spec.columns)
    sheet = read_sheet(Table(spec, columns, tuple(row for _, _, row in found)), own_places=True)
    pipes: list[dict[str, Array]] = []
    pipe_of, votes = np.full(len(found), -1), np.zeros(len(found), dtype=int)

    def offer(pipe: int, rows: slice) -> None:
        new = _votes(sheet.take(rows), pipes[pipe])
        pipe_of[rows] = np.where(new > votes[rows], pipe, pipe_of[rows])
        votes[rows] = np.maximum(new, votes[rows])

    recent: list[int] = []
    failures = tried = 0
    for start in range(0, len(found), BATCH):
        batch = slice(start, start + BATCH)
        for pipe in recent:
            offer(pipe, batch)
        for _ in range(2):  # A short table may end, and the next begin, within one batch.
            left = start + np.flatnonzero(votes[batch] < len(spec.derived))
            size, unexplained = len(votes[batch]), np.count_nonzero(votes[batch] == 0)
            if len(left) < 0.6 * size and unexplained < 0.4 * size:
                failures = 0
                break
            # Fitting is slow, so it is tried less often while it keeps failing.
            if start - tried < BATCH * (2 ** min(failures, 2 if unexplained > size / 2 else 5) - 1):
                break
            above = lines[max(0, found[left[0]][0] - HEADING_LINES) : found[left[0]][0]]
            values = _fit(sheet, left.tolist(), above, pipes[recent[0]] if recent else None, votes[left])
            since, tried, failures = tried if failures else start, start, failures + 1 if values is None else 0
            if values is None:
                break
            pipe = next((i for i, known in enumerate(pipes) if known == values), len(pipes))
            pipes[pipe : pipe + 1] = [values]
            recent = list(dict.fromkeys([pipe, *recent]))[:2]
            offer(pipe, slice(max(0, since - BATCH), start + BATCH))
    arguments = sheet.arguments[spec.regular][:, 0]
    anchors = [
        Anchor(found[i][2], found[i][0], found[i][1], int(pipe_of[i]), float(arguments[i]))
        for i in np.flatnonzero(votes).tolist()
    ]
    return anchors, pipes


def _whole_rows(line: Line, span: int) -> Iterator[tuple[int, Row]]:
    """Each `span` well-formed figures that begin or end a run of them, with the position of the first."""
    words = words_of(line)
    start = 0
    for end in range(len(words) + 1) if len(words) >= span else ():
        if end == len(words) or parse_figure(words[end].text) is None:
            forwards, backwards = range(start, end - span + 1, span), range(end - span, start - 1, -span)
            for first in sorted({*forwards, *backwards}):
                yield first, Row(tuple(words[first : first + span]))
            start = end + 1


def _votes(rows: Sheet, values: Mapping[str, Array]) -> Array:
    """How many figures of each row agree; 0 unless all do, or all but one of several."""
    derived = rows.spec.derived
    agrees = np.hstack([rows.agrees(name, values) for name in derived])
    at = [rows.index[name][0] for name in derived]
    digits = (np.log10(1 + np.abs(rows.printed[:, at]) / rows.unit[:, at]) * agrees).sum(axis=1)
    votes = agrees.sum(axis=1)
    return np.where((votes >= min(len(derived), max(2, len(derived) - 1))) & (digits >= LEAST_DIGITS), votes, 0)


def _fit(
    sheet: Sheet, rows: list[int], above: Sequence[Line], hints: dict[str, Array] | None, votes: Array
) -> dict[str, Array] | None:
    """Parameters that explain these rows, or failing that their first or last third, better than `votes`."""
    third = max(3, len(rows) // 3)
    for part in (slice(None), slice(third), slice(-third, None)):
        trial = sheet.take(rows[part])
        trial = fit_parameters(replace(trial, table=replace(trial.table, caption=tuple(above))), hints)
        if np.count_nonzero(_votes(trial, trial.values) > votes[part]) >= max(1, len(rows[part]) / 3):
            return dict(trial.values)
    return None
