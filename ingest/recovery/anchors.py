"""Finds the intact rows of a listing, and the pipe that each belongs to, from the figures alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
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
#: A new pipe is sought where this share of a batch's rows have a figure that disagrees, or this share are no anchors.
IMPERFECT, UNEXPLAINED = 0.6, 0.4
#: A pipe is tried on so many further rows at once, which takes hardly longer than one batch.
AHEAD = 10 * BATCH
NO_PIPE = -1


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
    search = _Search(sheet, lines, [at for at, _, _ in found])
    for start in range(0, len(found), BATCH):
        search.explain(start)
    pipe_of, arguments = search.pipe_of.tolist(), sheet.arguments[spec.regular][:, 0].tolist()
    anchors = [
        Anchor(row, at, word, pipe, argument)
        for (at, word, row), pipe, argument in zip(found, pipe_of, arguments, strict=True)
        if pipe != NO_PIPE
    ]
    return anchors, search.pipes


class _Search:
    """Goes through the rows batch by batch. It tries the latest pipes, and fits a new one where they fail."""

    def __init__(self, sheet: Sheet, lines: Sequence[Line], line_of: Sequence[int]) -> None:
        self._sheet, self._lines, self._line_of = sheet, lines, line_of
        self.pipes: list[dict[str, Array]] = []
        self.pipe_of = np.full(len(line_of), NO_PIPE)
        self._votes = np.zeros(len(line_of), dtype=int)
        #: The last two pipes, the latest first.
        self._recent: list[int] = []
        #: For a pipe: a run of rows, and the votes that it has in them.
        self._ahead: dict[int, tuple[range, Array]] = {}
        #: The first row of the last batch that a fit was tried on, and how many fits in a row have failed.
        self._tried = self._failures = 0

    def explain(self, start: int) -> None:
        batch = slice(start, start + BATCH)
        for pipe in self._recent:
            self._offer(pipe, batch)
        for _ in range(2):  # A short table may end, and the next begin, within one batch.
            votes = self._votes[batch]
            left = start + np.flatnonzero(votes < len(self._sheet.spec.derived))
            unexplained = np.count_nonzero(votes == 0)
            if len(left) < IMPERFECT * len(votes) and unexplained < UNEXPLAINED * len(votes):
                self._failures = 0
                return
            # Fitting is slow, so it is tried less often while it keeps failing.
            doublings = min(self._failures, 2 if unexplained > len(votes) / 2 else 5)
            if start - self._tried < BATCH * (2**doublings - 1) or not self._fit_new_pipe(start, left.tolist()):
                return

    def _fit_new_pipe(self, start: int, rows: list[int]) -> bool:
        first, latest = self._line_of[rows[0]], next(iter(self._recent), None)
        above = self._lines[max(0, first - HEADING_LINES) : first]
        values = _fit(self._sheet, rows, above, None if latest is None else self.pipes[latest], self._votes[rows])
        since = self._tried if self._failures else start
        self._tried = start
        if values is None:
            self._failures += 1
            return False
        self._failures = 0
        if values not in self.pipes:
            self.pipes.append(values)
        pipe = self.pipes.index(values)
        self._recent = list(dict.fromkeys([pipe, *self._recent]))[:2]
        self._offer(pipe, slice(max(0, since - BATCH), start + BATCH))
        return True

    def _offer(self, pipe: int, rows: slice) -> None:
        known, ahead = self._ahead.get(pipe, (range(0), np.zeros(0)))
        if rows.start < known.start or rows.stop > known.stop:
            known = range(rows.start, rows.stop + AHEAD)
            ahead = _votes(self._sheet.take(slice(known.start, known.stop)), self.pipes[pipe])
            self._ahead[pipe] = known, ahead
        votes = ahead[rows.start - known.start : rows.stop - known.start]
        self.pipe_of[rows] = np.where(votes > self._votes[rows], pipe, self.pipe_of[rows])
        self._votes[rows] = np.maximum(votes, self._votes[rows])


def _whole_rows(line: Line, span: int) -> Iterator[tuple[int, Row]]:
    """Each `span` well-formed figures that begin or end a run of them, with the position of the first."""
    words = words_of(line)
    if len(words) < span:
        return
    breaks = [at for at, word in enumerate(words) if parse_figure(word.text) is None]
    for before, end in pairwise([-1, *breaks, len(words)]):
        if end - before > span:
            forwards, backwards = range(before + 1, end - span + 1, span), range(end - span, before, -span)
            for first in sorted({*forwards, *backwards}):
                yield first, Row(tuple(words[first : first + span]))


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
