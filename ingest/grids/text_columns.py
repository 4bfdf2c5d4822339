"""Finds the columns of a table in text, by its bars or by the gutters between its figures."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from ..geometry.head_spans import Extent, columns_under
from ..tokens import Span
from .text_fields import LONGEST_LINE, Compartment, Phrase, TextLine, words_of
from .text_heads import head_tiers

#: With this share of its rows barred, a table's columns are those of its bars.
BARRED = 0.6

_MARKDOWN_RULE = re.compile(r"[\s:-]*\|[\s:|-]*-[\s:|-]*")


class TextCells(NamedTuple):
    #: The cells of each line of the body.
    body: list[list[Span]]
    #: The cells of each tier of the heads, if their places on the line show them; or else of each line of heads.
    heads: list[list[Span]]
    in_tiers: bool


def find_cells(heads: Sequence[TextLine], body: Sequence[TextLine], rows: Sequence[TextLine]) -> TextCells:
    """`heads` include their rules. `rows` are the lines of the body that hold figures."""
    worded = [line for line in heads if line.phrases]
    if sum(line.is_barred for line in rows) >= BARRED * len(rows):
        bars = _Bars([line for line in rows if line.is_barred])
        cells = list(map(bars.spans, body))
        # Markdown and tabs state the grid of the heads too, wherever their words stand.
        if not bars.in_line or bars.are_askew(worded) or any(_MARKDOWN_RULE.fullmatch(line.text) for line in heads):
            tiers = [_as_fields(bars.spans(line)) for line in worded]
            return TextCells(list(map(_as_fields, cells)), tiers, in_tiers=False)
        tiers = head_tiers(heads, list(bars.extents.values()))
        slots = list(bars.extents)
        tiers = [[span._replace(first=slots[span.first], last=slots[span.last]) for span in tier] for tier in tiers]
        return TextCells(cells, tiers, in_tiers=True)
    columns = _gutter_columns([[(p.token.start, p.end) for p in line.phrases] for line in rows])
    columns = columns or _ragged_columns(rows)
    if columns is None:
        return _by_count(worded, body, rows)
    cells = [_in_columns(line.phrases, columns) for line in body]
    return TextCells(cells, head_tiers(heads, columns, cells[body.index(rows[0])]), in_tiers=True)


def _in_columns(phrases: Sequence[Phrase], columns: Sequence[Extent]) -> list[Span]:
    """Where each stands; or, if two would then share a column, each in the nearest that is free."""
    under = {columns_under((phrase.token.start, phrase.end), columns)[0] for phrase in phrases}
    return (_placed if len(under) == len(phrases) else _nearest)(phrases, columns)


def _as_fields(spans: Sequence[Span]) -> list[Span]:
    return [span._replace(token=span.token._replace(slot=span.first)) for span in spans]


def _gutter_columns(rows: Sequence[Sequence[Extent]]) -> list[Extent] | None:
    """The stretches between gutters, if each holds one entry of a row at most.

    Figures over a grid may be out of line.
    """
    for skipped in range(min(3, len(rows) - 1)):
        columns: list[Extent] = []
        for start, end in sorted({extent for row in rows[skipped:] for extent in row}):
            if columns and start < columns[-1][1]:
                columns[-1] = (columns[-1][0], max(end, columns[-1][1]))
            else:
                columns.append((start, end))
        crowded = sum(len({columns_under(extent, columns) for extent in row}) < len(row) for row in rows[skipped:])
        has_room = all(len(row) <= sum(end > row[0][0] for _, end in columns) for row in rows[:skipped])
        if has_room and len(columns) >= max(map(len, rows[skipped:])) - 1 and crowded <= len(rows) // 8:
            return _without_strays(columns, rows[skipped:]) if len(columns) <= 2 * max(map(len, rows)) else None
    return None


def _without_strays(columns: list[Extent], rows: Sequence[Sequence[Extent]]) -> list[Extent]:
    """Two neighbours are one column if every row has a figure in just one of them."""
    used = [{columns_under(extent, columns)[0] for extent in row} for row in rows]
    for at in range(len(columns) - 1):
        if all((at in own) != (at + 1 in own) for own in used):
            return _without_strays([*columns[:at], (columns[at][0], columns[at + 1][1]), *columns[at + 2 :]], rows)
    return columns


def _ragged_columns(rows: Sequence[TextLine]) -> list[Extent] | None:
    """For text that keeps only roughly to its columns, as a PDF's does. None if it keeps to none at all.

    They are those of the fullest row, and of any stubs to its left. Each then moves to where its figures mostly stand.
    """
    if not any(re.search(r"\S {3}|^ {6}", line.text) for line in rows):
        return None
    columns = [(each.token.start, each.end) for each in max(rows, key=lambda line: len(line.phrases)).phrases]
    while stubs := max(
        ([(p.token.start, p.end) for p in line.phrases if p.end < columns[0][0] - 2] for line in rows), key=len
    ):
        columns = stubs + columns
    found: list[list[Extent]] = [[] for _ in columns]
    for line in rows:
        for span in _nearest(line.phrases, columns):
            found[span.first].append((span.token.start, span.token.end))
    return [(median(start for start, _ in own), median(end for _, end in own)) for own in found if own]


def _nearest(phrases: Sequence[Phrase], columns: Sequence[Extent]) -> list[Span]:
    """Each phrase in a column of its own, in order, so that they are as near to their columns as can be."""
    if not 1 < len(phrases) <= len(columns):
        return _placed(phrases, columns)
    # For each column: the least distance with the latest phrase in it, and the columns of the phrases so far.
    best: list[tuple[float, list[int]]] = [(0.0, [])] * len(columns)
    for count, phrase in enumerate(phrases):
        before = [min(best[:at], default=(inf, [])) if count else best[at] for at in range(len(columns))]
        distances = (abs(phrase.token.start + phrase.end - sum(column)) for column in columns)
        best = [
            (so_far + own, [*taken, at])
            for at, ((so_far, taken), own) in enumerate(zip(before, distances, strict=True))
        ]
    return [Span(phrase.token, at, at) for phrase, at in zip(phrases, min(best)[1], strict=True)]


def _placed(phrases: Sequence[Phrase], columns: Sequence[Extent], shift: int = 0) -> list[Span]:
    extents = [(phrase.token.start - shift, phrase.end - shift) for phrase in phrases]
    if len(phrases) == len(columns):
        return [Span(phrase.token, at, at) for at, phrase in enumerate(phrases)]
    spans: list[Span] = []
    for phrase, extent in zip(phrases, extents, strict=True):
        first, last = columns_under(extent, columns)
        if spans and phrase.entry.is_figure:  # No two figures share a column.
            first = max(first, spans[-1].first + 1)
        spans.append(Span(phrase.token, first, max(first, last)))
    return spans


def _covered(part: Compartment, columns: Sequence[Extent]) -> tuple[int, int]:
    """The columns whose middles lie between two bars."""
    inside = [at for at, (start, end) in enumerate(columns) if part.start <= (start + end) / 2 <= part.end]
    return (inside[0], inside[-1]) if inside else columns_under((part.start, part.end), columns)


def _by_count(heads: Sequence[TextLine], body: Sequence[TextLine], rows: Sequence[TextLine]) -> TextCells:
    """Where nothing lines up, the entries fill the columns from the left."""
    width = Counter(len(line.phrases) for line in rows).most_common(1)[0][0]
    found = []
    for line in heads:
        words = [word for phrase in line.phrases for word in words_of(phrase)]
        phrases = words if len(words) == width else line.phrases
        if len(phrases) in (width, width - 1):
            found.append([Span(p.token, at, at) for at, p in enumerate(phrases, width - len(phrases))])
        else:
            found.append([Span(phrase.token, 0, width - 1) for phrase in phrases])
    cells = [[Span(phrase.token, at, at) for at, phrase in enumerate(line.phrases)] for line in body]
    return TextCells(cells, found, in_tiers=False)


class _Bars:
    """The columns between bars. One compartment may hold several, with only gutters between them."""

    def __init__(self, rows: Sequence[TextLine]) -> None:
        counts = Counter(len(line.compartments) for line in rows)
        self._count = max(counts, key=lambda count: counts[count] * count)
        usual = [line for line in rows if len(line.compartments) == self._count]
        self._extents: list[Extent] = [(part.start, part.end) for part in usual[len(usual) // 2].compartments]
        self.in_line = "\t" not in usual[0].text and all(
            abs(one.compartments[-1].start - other.compartments[-1].start) <= 1 for one, other in pairwise(usual[:4])
        )
        self._inner = [_inner_columns([line.compartments[at] for line in usual]) for at in range(self._count)]
        widths = [len(inner) if inner else 1 for inner in self._inner]
        self._firsts = [sum(widths[:at]) for at in range(self._count + 1)]
        #: Where each column stands. There is none outside a bar at the table's edge.
        self.extents: dict[int, Extent] = {}
        for at, ((start, end), inner) in enumerate(zip(self._extents, self._inner, strict=True)):
            filled = [whole.end for line in usual if (whole := line.compartments[at].whole)]
            if filled or 0 < at < self._count - 1:
                own = [(start + left, start + right) for left, right in inner or ()] or [(start, max([end, *filled]))]
                self.extents.update(enumerate(own, self._firsts[at]))

    def are_askew(self, heads: Sequence[TextLine]) -> bool:
        """Whether a line of heads has a bar for each of the rows', and they do not stand over them."""
        full = [line for line in heads if len(line.compartments) == self._count]
        return any(abs(line.compartments[-1].start - self._extents[-1][0]) > 1 for line in full)

    def spans(self, line: TextLine) -> list[Span]:
        if not line.is_barred:
            return self._unbarred(line)
        spans = []
        for at, part in enumerate(line.compartments):
            if part.whole is None:
                continue
            if len(line.compartments) == self._count or not self.in_line:
                first = last = min(at, self._count - 1) if len(line.compartments) <= self._count else at
            else:
                is_open = at == len(line.compartments) - 1  # No bar closes it, so it runs to the table's edge.
                first, last = _covered(part._replace(end=LONGEST_LINE) if is_open else part, self._extents)
            spans += self._within(part, part.whole, first, last)
        return spans

    def _within(self, part: Compartment, whole: Phrase, first: int, last: int) -> list[Span]:
        if last >= self._count:
            beyond = self._firsts[-1] + last - self._count
            return [Span(whole.token, beyond, beyond)]
        start, inner = self._firsts[first], self._inner[first]
        if inner and first == last:
            phrases = part.phrases
            words = [word for phrase in phrases for word in words_of(phrase)]
            phrases = tuple(words) if len(words) == len(inner) else phrases
            if len(phrases) > 1 or whole.entry.is_figure:
                placed = _placed(phrases, inner, part.start)
                return [span._replace(first=start + span.first, last=start + span.last) for span in placed]
        return [Span(whole.token, start, self._firsts[last + 1] - 1)]

    def _unbarred(self, line: TextLine) -> list[Span]:
        places = [columns_under((phrase.token.start, phrase.end), self._extents) for phrase in line.phrases]
        return [
            Span(phrase.token, self._firsts[first], self._firsts[last + 1] - 1)
            for phrase, (first, last) in zip(line.phrases, places, strict=True)
        ]


def _inner_columns(parts: Sequence[Compartment]) -> list[Extent] | None:
    filled = [part for part in parts if any(phrase.entry.is_figure for phrase in part.phrases)]
    several = [part for part in filled if len(part.phrases) > 1]
    if 2 * len(several) <= len(filled) or 3 * len(filled) < len(parts) or len(several) < 2:
        return None
    columns = _gutter_columns(
        [[(p.token.start - part.start, p.end - part.start) for p in part.phrases] for part in filled]
    )
    return columns if columns and len(columns) > 1 else None
