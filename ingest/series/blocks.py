"""Blocks that are printed side by side: one table folded to fit its page, or several tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise

from ..facts.label import read_label
from ..formulas import Array
from ..grids.grid import Grid, GridColumn
from .likeness import direction, goes_on, has_numbers, is_scanned, joins_smoothly, known, letters_of, same_words


def with_blocks_undone(grid: Grid, count: int | None = None, separate: bool | None = None) -> list[Grid]:
    """`count` and `separate` are worked out unless they are given."""
    width = len(grid.columns)
    if count is None:
        starts = _starts_by_heads(grid.columns) or _starts_by_figures(grid.columns)
    else:
        starts = [] if width % count else list(range(0, width, width // count))
    if len(starts) < 2:
        return [grid]
    blocks = [_block(grid, start, stop) for start, stop in pairwise([*starts, width])]
    if separate is None:
        separate = not all(_is_more_of(before, after) for before, after in pairwise(blocks))
    if separate:
        return [block.without_blanks().undone("separate") for block in blocks]
    return [replace(reduce(Grid.followed_by, blocks), blocks=len(blocks)).undone("blocks")]


def _block(grid: Grid, start: int, stop: int) -> Grid:
    """Its own rows. A head over the whole of it is its own caption."""
    block = replace(grid, columns=grid.columns[start:stop])
    block = block.take([row for row in range(block.height) if any(each.tokens[row] for each in block.figure_columns)])
    over_all = [head for head in block.columns[-1].heads if head.width >= stop - start > 1 and not head.is_figure]
    columns = (replace(each, heads=tuple(h for h in each.heads if h not in over_all)) for each in block.columns)
    subtitle = " ".join(filter(None, (grid.subtitle, *(head.text for head in over_all))))
    return replace(block, columns=tuple(columns), subtitle=subtitle)


def _starts_by_heads(columns: Sequence[GridColumn]) -> list[int]:
    """Each block starts with the stub's head again. A stub that is repeated at the right edge starts none."""
    first = columns[0]
    if not letters_of(first, own_only=True) or any(head.is_figure for head in first.heads if head.width == 1):
        return []
    starts = [at for at, column in enumerate(columns) if same_words(first, column, own_only=True)]
    starts = [at for at in starts if not any(head.is_figure and head.width == 1 for head in columns[at].heads)]
    widths = [stop - start for start, stop in pairwise([*starts, len(columns)])]
    is_even = len(set(widths)) == 1 or not is_scanned(first)
    return starts if len(starts) > 1 and min(widths) > 1 and is_even and not _has_stub_at_right(columns, widths) else []


def _has_stub_at_right(columns: Sequence[GridColumn], widths: Sequence[int]) -> bool:
    """Whether equal groups, each under a head of its own, share one more column that stands after the last."""
    is_grouped = any(head.width == widths[0] for head in columns[0].heads)
    is_apart = all(head.width == 1 for head in columns[-1].heads)
    return is_grouped and is_apart and {*widths[:-1], widths[-1] - 1} == {widths[0]}


def _starts_by_figures(columns: Sequence[GridColumn]) -> list[int]:
    """With no heads to go by, blocks show as an argument that goes on from the foot of one to the top of the next."""
    is_headed = all(letters_of(column) or any(map(has_numbers, column.heads)) for column in columns)
    if (is_headed and not is_scanned(columns[-1])) or any(column.is_words for column in columns):
        return []
    for width in (size for size in range(2, len(columns) // 2 + 1) if not len(columns) % size):
        pairs = [(one.values, other.values) for one, other in zip(columns, columns[width:], strict=False)]
        arguments = pairs[::width]
        if all(goes_on(*pair) and _is_next(*pair) for pair in arguments):
            return list(range(0, len(columns), width))
    return []


def _is_next(before: Array, after: Array) -> bool:
    """Whether the second starts a step or two after the first ends, and goes on by steps of about that size."""
    before, after = known(before), known(after)
    if len(before) < 4 or len(after) < 2:
        return False
    step = abs(before[-1] - before[-4]) / 3
    return bool(abs(after[0] - before[-1]) <= 3 * step and abs(after[1] - after[0]) <= 5 * step)


def _is_more_of(before: Grid, after: Grid) -> bool:
    if [each.is_words for each in before.columns] != [each.is_words for each in after.columns]:
        return False
    if _numbers_over(before) != _numbers_over(after) or not after.figure_columns:
        return False
    scanned = is_scanned(before.columns[-1])
    if not scanned and (before.subtitle != after.subtitle or not all(map(same_words, before.columns, after.columns))):
        return False
    pairs = [(one.values, other.values) for one, other in zip(before.figure_columns, after.figure_columns, strict=True)]
    if before.columns[0].is_words or not direction(pairs[0][0]):
        return True
    return goes_on(*pairs[0]) and all(joins_smoothly(pairs[0], pair) for pair in pairs[1:])


def _numbers_over(block: Grid) -> list[tuple[float, ...]]:
    return [read_label(text).numbers for text in (block.subtitle, *(column.head for column in block.columns))]
