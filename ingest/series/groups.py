"""The columns that a table repeats for each size, coefficient or argument across its top."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..entries import read_entry
from ..figures import parse_figure
from ..formulas import Array
from ..formulas.wording import read_label
from ..grids.grid import Grid, GridColumn, Head
from .likeness import direction, has_numbers, is_scanned, known, letters_of, same_words

#: The most columns before the first group, and in one group.
MOST_LEADING, MOST_MEMBERS = 7, 8
#: The share of the groups whose heads must give a figure.
HEADED = 0.6
#: The most figures that one line of the heads gives each group.
MOST_NUMBERS = 3
#: Heads that add to the stub keep to equal steps in this share of the columns.
EVENLY = 0.75
#: Under them a line starts between so many steps on from the end of the last: one, or none if that is repeated.
LEAST_WRAP, MOST_WRAP = -0.3, 1.6


class Across(NamedTuple):
    """Figures that the heads give, one for each group; NaN where one cannot be read."""

    values: Array
    tier: int
    #: The words that stand with the first of them.
    text: str
    #: It is added to the stub, as eighths are to inches.
    is_offset: bool = False


class Groups(NamedTuple):
    #: The first column of the first group, the columns in each, and how many there are.
    start: int
    members: int
    repeats: int
    across: tuple[Across, ...]

    @property
    def stop(self) -> int:
        return self.start + self.members * self.repeats


def find_groups(grid: Grid) -> Groups | None:
    return _with_offsets(grid) or max(_candidates(grid.columns), key=_merit, default=None)


def _merit(groups: Groups) -> tuple[int, int, int]:
    return groups.stop - groups.start, -groups.members, groups.start


def _candidates(columns: Sequence[GridColumn]) -> Iterator[Groups]:
    for start in range(min(MOST_LEADING, len(columns) - 1)):
        for members in range(1, min(MOST_MEMBERS, (len(columns) - start) // 2) + 1):
            first = columns[start : start + members]
            count = 1
            while len(following := columns[start + count * members :][:members]) == members and all(
                map(_is_like, first, following)
            ):
                count += 1
            if (
                count > 1
                and not any(column.is_words for column in first)
                and (found := _groups(columns, start, members, count))
            ):
                yield found


def _is_like(one: GridColumn, other: GridColumn) -> bool:
    """On a scan, the words over figures across the top are too scattered to compare."""
    over_figures = is_scanned(one) and all(
        any(head.is_figure and head.width == 1 for head in c.heads) for c in (one, other)
    )
    return over_figures or same_words(one, other)


def _groups(columns: Sequence[GridColumn], start: int, members: int, count: int) -> Groups | None:
    heads = [
        [head for column in columns[start + at * members :][:members] for head in column.heads] for at in range(count)
    ]
    across = _across(heads)
    if start == 0 and members == 1:
        return None  # With no stub, nothing says what the rows are.
    if not across:
        repeats_words = members > 1 and start > 0 and all(map(letters_of, columns[start : start + members]))
        return Groups(start, members, count, ()) if repeats_words else None
    if any(np.isnan(each.values[0]) for each in across[-1:]) and (start == 0 or not is_scanned(columns[start])):
        return None
    if members == 1 and len(across) == 1 and (stop := _first_run(across[0].values)) < count:
        return Groups(start, 1, stop, (across[0]._replace(values=across[0].values[:stop]),)) if stop > 1 else None
    return Groups(start, members, count, tuple(across))


def _first_run(values: Array) -> int:
    """How many go by before they start again, as they do over a second grid or a table of differences."""
    steps = np.sign(np.diff(values))
    for at in range(2, len(steps) - 1):
        if steps[at] == -steps[0] and (steps[:at] == steps[0]).all() and (values[at + 2] - values[at]) * steps[0] < 0:
            return at + 1
    return len(values)


def numbers_of(head: Head) -> tuple[float, ...]:
    entry = read_entry(head.text)
    if entry.joint == "ratio" and entry.parts[0].text == "1":
        entry = entry._replace(parts=entry.parts[1:])
    figures = [parse_figure(part.text) for part in entry.parts]
    return tuple(figure.value for figure in figures if figure) or read_label(head.text).numbers


def _across(heads: Sequence[Sequence[Head]]) -> list[Across]:
    """Each line of the heads may give a figure for each group, or two, as a size and its bore."""
    found = []
    for tier in sorted({head.tier for own in heads for head in own}):
        own_heads = [_with_numbers(own, tier) for own in heads]
        for values in _by_place(list(map(_numbers_in, own_heads))):
            found.append(Across(values, tier, " ".join(head.text for head in next(filter(None, own_heads)))))
    return found


def _with_numbers(heads: Sequence[Head], tier: int) -> list[Head]:
    return list(dict.fromkeys(head for head in heads if head.tier == tier and has_numbers(head)))


def _numbers_in(heads: Sequence[Head]) -> list[float]:
    """A figure that several heads of one group repeat counts once."""
    numbers = [number for head in heads for number in numbers_of(head)]
    return list(dict.fromkeys(numbers)) if len(heads) > 1 else numbers


def _by_place(numbers: Sequence[Sequence[float]]) -> Iterator[Array]:
    """Each of the last few numbers of every group, where most groups have it and they differ."""
    usual = int(np.median([len(own) for own in numbers if own] or [0]))
    for place in range(-min(usual, MOST_NUMBERS), 0):
        values = np.array([own[place] if len(own) >= -place else np.nan for own in numbers])
        if len(known(values)) >= HEADED * len(values) and len(set(known(values).tolist())) > 1:
            yield values


def _with_offsets(grid: Grid) -> Groups | None:
    """Where the heads are fractions or last digits of the stub, the figures run on from one line to the next."""
    figures = grid.figure_columns
    if len(figures) < 4 or grid.height < 3 or grid.columns[: len(figures)] != tuple(figures):
        return None
    stub, body = figures[0], figures[1:]
    offsets = _even_offsets(body) if direction(stub.values) == 1 else None
    steps = known(np.diff(stub.values))
    if offsets is None or not len(steps) or not np.median(steps) > 0:
        return None
    wrap = _steps_between_lines(body[: len(offsets.values)])
    if not LEAST_WRAP < wrap < MOST_WRAP:
        return None
    # The last column may be the next line's first, as 60 minutes are.
    per_line = len(offsets.values) - 1 if wrap < 0.5 else len(offsets.values)
    tier = max((head.tier for head in body[1].heads), default=0)
    added = offsets.values * np.median(steps) / (offsets.spacing * per_line)
    return Groups(1, 1, len(added), (Across(added, tier, "", is_offset=True),))


class _Offsets(NamedTuple):
    values: Array
    spacing: float


def _even_offsets(columns: Sequence[GridColumn]) -> _Offsets | None:
    """The figures over the columns, if they rise by equal steps from nothing or from one step. A few may be misread."""
    heads = [[n for head in column.heads if head.width == 1 for n in numbers_of(head)] for column in columns]
    offsets = np.array([own[-1] if own else np.nan for own in heads])
    offsets[0] = np.nan_to_num(offsets[0])
    offsets = offsets[: _first_run(offsets)]
    spacings = known(np.diff(offsets))
    if len(spacings) < 2:
        return None
    spacing = float(np.median(spacings))
    even = offsets[0] + spacing * np.arange(len(offsets))
    are_even = spacing > 0 and np.mean(np.abs(offsets - even) < spacing / 20) >= EVENLY
    return _Offsets(even, spacing) if are_even and offsets[0] <= spacing else None


def _steps_between_lines(columns: Sequence[GridColumn]) -> float:
    """How far the figures go from the end of one line to the start of the next, in steps along a line."""
    first, last = columns[0].values, columns[-1].values
    with np.errstate(all="ignore"):
        wraps = (first[1:] - last[:-1]) / ((last[:-1] - first[:-1]) / (len(columns) - 1))
    return float(np.median(wraps[np.isfinite(wraps)])) if np.isfinite(wraps).any() else np.inf
