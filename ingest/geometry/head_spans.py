"""Cuts one line of heads into phrases, and gives each the run of columns that it stands over.

Every way of doing so has a cost, and the cheapest wins. A phrase costs more the further it is from the middle of its
columns, a cut costs more the narrower its gap, and each column that gets a head earns something back.
Lengths are in heights of the type.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

#: From left to right, in any unit.
Extent = tuple[float, float]
#: The first and the last of some neighbouring columns.
Run = tuple[int, int]

#: A phrase is off centre, at a cost of 1, by this share of a column's pitch and this share of its run's width.
OF_PITCH, OF_RUN = 0.22, 0.02
#: A phrase sits in one column if that costs less than this. No run that costs more than the second is tried.
SITS, WORST_FIT = 0.6, 5.0
#: Heads are more often centred than flush with a side of their column, or of their run of columns.
FLUSH, FLUSH_WITH_RUN = 0.35, 2.0
#: The cost of reaching right across a column that is not the phrase's own.
TRESPASS = 4.0
#: Cutting at an ordinary space costs 1. From the first number of spaces it is cheaper, and from the second it is free.
ORDINARY_GAP, WIDE_GAP = 1.2, 1.9
#: For each space by which a gap is narrower than this, a cut costs so much more, since it may be within a word.
NARROW_GAP, WITHIN_WORD = 0.75, 3.0
#: Joining words across a wide gap costs this, and the second for each space in it. No phrase costs more than the third.
JOIN, JOIN_PER_SPACE, MOST_JOINS = 0.9, 0.15, 4.0
#: The cost of spanning columns at all, and of two phrases in one column.
SPANNING, SHARING = 0.3, 5.0
#: What a run earns if rules mark out just that run, or if the head under it has just that run.
RULED, REPEATED = 2.5, 1.5


class Under(Enum):
    """What a column has under a line of heads. The values are what it earns by a head of its own, or a shared one."""

    NOTHING = (1.9, 0.8)
    FIGURE = (1.0, 0.8)
    WORDS = (1.2, 0.3)


class Column(NamedTuple):
    #: Of its figures, and of those together with the heads that it has so far.
    figures: Extent
    extent: Extent
    under: Under = Under.NOTHING
    #: The run and the extent of the nearest head under the line.
    run: Run | None = None
    head: Extent | None = None
    #: That head is so close, with no rule between, that the line may be more of it.
    is_close: bool = False
    #: It has a head of its own beside the line; or beside or above it.
    is_taken: bool = False
    is_named: bool = False


class Phrase(NamedTuple):
    """The words of a line from `start` and before `stop`, and their columns."""

    start: int
    stop: int
    first: int
    last: int


def columns_under(extent: Extent, columns: Sequence[Extent]) -> Run:
    """The first and last column that it reaches well into, or else the nearest."""
    overlaps = [min(extent[1], end) - max(extent[0], start) for start, end in columns]
    under = [at for at, (start, end) in enumerate(columns) if overlaps[at] > (end - start) / 3]
    if under:
        return under[0], under[-1]
    nearest = max(range(len(columns)), key=overlaps.__getitem__)
    return nearest, nearest


def middle(extent: Extent) -> float:
    return (extent[0] + extent[1]) / 2


@dataclass(frozen=True)
class HeadLine:
    words: Sequence[Extent]
    columns: Sequence[Column]
    #: The usual gap between two words.
    space: float
    #: Where upright rules cross the line, and the level rules just under it.
    walls: Sequence[float] = ()
    underlines: Sequence[Extent] = ()

    def phrases(self) -> list[Phrase]:
        """A phrase that sits in one column is that column's, unless the line's phrases share out the table evenly."""
        plain = self._cheapest(may_widen=False)
        if len(plain) < 2 or 2 * len(plain) > len(self.columns):
            return plain
        wide = self._cheapest(may_widen=True)
        is_even = len({phrase.last - phrase.first for phrase in wide}) == 1 and wide[0].last > wide[0].first
        is_tiled = all(one.last + 1 == other.first for one, other in pairwise(wide))
        left_over = len(self.columns) - (wide[-1].last + 1 - wide[0].first)
        return wide if len(wide) > 1 and is_even and is_tiled and left_over <= 2 else plain

    def _cheapest(self, may_widen: bool) -> list[Phrase]:
        # For each number of words placed: by the last column taken, the least cost and the phrases that give it.
        best: list[dict[int, tuple[float, list[Phrase]]]] = [{-1: (0.0, [])}, *({} for _ in self.words)]
        for start in range(len(self.words)):
            for stop, gaps in self._ends(start):
                extent = self.words[start][0], self.words[stop - 1][1]
                for (first, last), fit in self._runs(extent, may_widen):
                    for taken, (so_far, phrases) in best[start].items():
                        own = Phrase(start, stop, max(first, taken), max(last, taken))
                        cost = so_far + gaps + (fit if first > taken else max(fit, 0) + SHARING * (1 + taken - first))
                        if own.last not in best[stop] or cost < best[stop][own.last][0]:
                            best[stop][own.last] = (cost, [*phrases, own])
        return _merged(min(best[-1].values())[1])

    def _ends(self, start: int) -> Iterator[tuple[int, float]]:
        """Where a phrase may stop, with the cost of the gaps within it and of the cut after it."""
        joins = 0.0
        for stop in range(start + 1, len(self.words)):
            left, right = self.words[stop - 1], self.words[stop]
            spaces = (right[0] - left[1]) / self.space
            if any(middle(left) < wall < middle(right) for wall in self.walls):
                yield stop, joins
                return
            wideness = min(max((spaces - ORDINARY_GAP) / (WIDE_GAP - ORDINARY_GAP), 0), 1)
            yield stop, joins + 1 - wideness + WITHIN_WORD * max(0, NARROW_GAP - spaces)
            joins += wideness**2 * (JOIN + JOIN_PER_SPACE * spaces)
            if joins > MOST_JOINS:
                return
        yield len(self.words), joins

    def _runs(self, extent: Extent, may_widen: bool) -> Iterator[tuple[Run, float]]:
        """The runs of columns that a phrase may have, each with its cost."""
        low, high = self._bay(extent)
        first, last = (min(max(at, low), high) for at in columns_under(extent, self._extents))
        singles = {at: self.misfit(extent, at) for at in range(max(low, first - 1), min(high, last + 1) + 1)}
        own = min(singles, key=singles.__getitem__)
        yield from (((at, at), cost - self.columns[at].under.value[0]) for at, cost in singles.items())
        ruled = self._ruled_runs(extent, (low, high))
        sits = singles[own] < SITS
        for run in self._wider(first, last, (low, high)):
            others = [self.columns[at] for at in range(run[0], run[1] + 1) if at != own]
            if sits and not self._may_spread(self.columns[own], others, may_widen or run in ruled):
                continue
            cost = self._off_centre(extent, run)
            if cost < WORST_FIT or run in ruled:
                earned = self._earned(run) + RULED * (run in ruled) + may_widen * sits
                yield run, SPANNING + min(cost, WORST_FIT) + self._trespass(extent, run) - earned

    def _wider(self, first: int, last: int, bay: Run) -> Iterator[Run]:
        """The runs that hold these columns, or all but an end one, and that cut no wider head below in two."""
        low, high = first, last
        while low > bay[0] and not self.columns[low - 1].is_taken:
            low -= 1
        while high < bay[1] and not self.columns[high + 1].is_taken:
            high += 1
        for one in range(low, min(first + 1, last) + 1):
            for other in range(max(last - 1, first, one + 1), high + 1):
                left, right = self.columns[one].run or (one, one), self.columns[other].run or (other, other)
                if left == right or (left[0] == one and right[1] == other):
                    yield one, other

    def _may_spread(self, own: Column, others: Sequence[Column], is_invited: bool) -> bool:
        """Whether a phrase that sits in one column may be the head of its neighbours too."""
        if any(other.is_named for other in others):
            return False
        is_wrapped = own.is_close and own.under is Under.WORDS and own.run is not None and own.run[0] == own.run[1]
        return is_invited or not is_wrapped

    def _earned(self, run: Run) -> float:
        """The first column is usually the stub, which shares no head."""
        first = self.columns[run[0]]
        shared = sum(column.under.value[1] for column in self.columns[max(1, run[0]) : run[1] + 1])
        return shared + REPEATED * (first.run == run and first.is_close)

    def _bay(self, extent: Extent) -> Run:
        """The columns between the rules to either side."""
        left = max((wall for wall in self.walls if wall < middle(extent)), default=-float("inf"))
        right = min((wall for wall in self.walls if wall >= middle(extent)), default=float("inf"))
        return self._between(left, right) or columns_under(extent, self._extents)

    def _between(self, left: float, right: float) -> Run | None:
        inside = [at for at, column in enumerate(self.columns) if left < middle(column.figures) < right]
        return (inside[0], inside[-1]) if inside else None

    def _ruled_runs(self, extent: Extent, bay: Run) -> set[Run | None]:
        under = {self._between(*rule) for rule in self.underlines if rule[0] < middle(extent) < rule[1]}
        return (under | {bay}) - {(0, len(self.columns) - 1)}

    def misfit(self, extent: Extent, at: int) -> float:
        """The cost of a phrase as the head of one column."""
        column = self.columns[at]
        guides = [column.figures, column.extent, *([column.head] if column.head and column.run == (at, at) else [])]
        tolerance = OF_PITCH * self._pitches[at]
        centred = min(abs(middle(extent) - middle(guide)) for guide in guides) / tolerance
        flush = min(abs(extent[side] - guide[side]) for guide in guides for side in (0, 1)) / tolerance
        return min(_eased(centred), FLUSH + _eased(2 * flush)) + self._trespass(extent, (at, at))

    def _off_centre(self, extent: Extent, run: Run) -> float:
        """A run reaches to the ends of its columns' ink, or to the middle of the gutters beside it."""
        inked = self._extents[run[0]][0], self._extents[run[1]][1]
        spaced = self._edges[run[0]], self._edges[run[1] + 1]
        width = spaced[1] - spaced[0]
        tolerance = OF_PITCH * width / (run[1] - run[0] + 1) + OF_RUN * width
        centred = min(abs(middle(extent) - middle(guide)) for guide in (inked, spaced)) / tolerance
        return min(_eased(centred), FLUSH_WITH_RUN + _eased(2 * abs(extent[0] - inked[0]) / tolerance))

    def _trespass(self, extent: Extent, run: Run) -> float:
        beside = [*self._extents[: run[0]], *self._extents[run[1] + 1 :]]
        return TRESPASS * sum(
            (min(extent[1], end) - max(extent[0], start)) / max(end - start, 3 * self.space)
            for start, end in beside
            if start < extent[1] and extent[0] < end
        )

    @cached_property
    def _extents(self) -> list[Extent]:
        return [column.extent for column in self.columns]

    @cached_property
    def _edges(self) -> list[float]:
        """The middle of each gutter. The outer columns have as much room outside as inside."""
        extents = self._extents
        inner = [(left[1] + right[0]) / 2 for left, right in pairwise(extents)] or [extents[0][1]]
        before, after = max(0, inner[0] - extents[0][1]), max(0, extents[-1][0] - inner[-1])
        return [extents[0][0] - before, *inner[: len(extents) - 1], extents[-1][1] + after]

    @cached_property
    def _pitches(self) -> list[float]:
        return [max(right - left, 4 * self.space) for left, right in pairwise(self._edges)]


def _eased(distance: float) -> float:
    """Small distances count for little, and large ones no more than in proportion."""
    return distance**2 if distance < 1 else 2 * distance - 1


def _merged(phrases: Sequence[Phrase]) -> list[Phrase]:
    """Phrases that had to share a column are one."""
    merged: list[Phrase] = []
    for phrase in phrases:
        if merged and phrase.first <= merged[-1].last:
            merged[-1] = merged[-1]._replace(stop=phrase.stop, last=phrase.last)
        else:
            merged.append(phrase)
    return merged
