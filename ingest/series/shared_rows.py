"""Stubs that serve several lines: two or more lines to a row, and a size printed once for all its rows."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..grids.grid import Grid, GridColumn, Head
from .likeness import has_numbers

#: The most lines that one row takes.
MOST_LINES = 8


def lines_to_a_row(grid: Grid) -> int:
    """More than 1 where each value of the stub has a line for each quantity, under arguments across the top."""
    across = [column for column in grid.figure_columns if any(map(has_numbers, column.heads))]
    if len(across) < 2 or (grid.columns[0].is_words and not _labels(grid, 2)):
        return 1
    for count in (count for count in range(2, min(MOST_LINES, grid.height // 2) + 1) if not grid.height % count):
        stubs = [column for column in grid.figure_columns if column not in across]
        labels = _labels(grid, count)
        if stubs and _once_a_row(stubs[0], count) and (labels or all(_once_a_row(c, count) for c in stubs[1:])):
            return count
    return 1


def _once_a_row(column: GridColumn, count: int) -> bool:
    rows = column.values.reshape(-1, count)
    distinct = [len(set(row[~np.isnan(row)].tolist())) for row in rows]
    return max(distinct) == 1 and sum(distinct) > 0.8 * len(distinct)


def _labels(grid: Grid, count: int) -> GridColumn | None:
    """A column of words that come round again with each row."""
    for column in (column for column in grid.columns if column.is_words):
        texts = [token.text.lower()[:3] if token else None for token in column.tokens]
        repeats = [text is None or text == texts[at % count] or not text[0].isalpha() for at, text in enumerate(texts)]
        if (
            None not in texts[:count]
            and len({token.text for token in column.tokens[:count] if token}) == count
            and all(repeats)
        ):
            return column
    return None


def with_lines_joined(grid: Grid, count: int) -> Grid:
    """Each printed column becomes one column for each line of a row, with that line's label for its lowest head."""
    labels, height = _labels(grid, count), grid.height // count * count
    names = [token.text if labels and (token := labels.tokens[line]) else "" for line in range(count)]
    tier = 1 + max((head.tier for column in grid.columns for head in column.heads), default=0)
    columns = []
    for column in (column for column in grid.columns if column is not labels):
        lines = [column.take(range(line, height, count)) for line in range(count)]
        is_stub = column.is_words or (
            not any(map(has_numbers, column.heads)) and _once_a_row(column.take(range(height)), count)
        )
        if is_stub:
            tokens = tuple(next(filter(None, row), None) for row in zip(*(line.tokens for line in lines), strict=True))
            columns.append(replace(column, tokens=tokens, remarks={}))
        else:
            columns += [
                replace(_under(own, Head(name, tier)) if name else own, part=line)
                for line, (own, name) in enumerate(zip(lines, names, strict=True))
            ]
    return replace(grid, columns=tuple(columns), sections=grid.sections[:height:count]).undone("lines")


def _under(column: GridColumn, label: Head) -> GridColumn:
    return replace(column, heads=(*column.heads, label), printed_head=f"{column.printed_head} {label.text}".strip())


def with_stub_at_top(grid: Grid) -> Grid:
    """A stub that is printed in the middle of its rows is moved to the first of them."""
    figures = grid.figure_columns
    full = next((column for column in figures if not np.isnan(column.values).any()), None)
    if full is None or full is figures[0]:
        return grid
    steps = np.diff(full.values)
    way = np.sign(np.median(steps)) if len(steps) else 0
    runs = list(pairwise([0, *(np.flatnonzero(steps * way <= 0) + 1).tolist(), grid.height]))
    columns = list(grid.columns)
    for at, column in enumerate(columns[: columns.index(full)]):
        found = [[token for token in column.tokens[start:stop] if token] for start, stop in runs]
        if column.tokens[0] is None and all(len(tokens) == 1 for tokens in found):
            at_top = {start: tokens[0] for (start, _), tokens in zip(runs, found, strict=True)}
            columns[at] = replace(column, tokens=tuple(at_top.get(row) for row in range(grid.height)), remarks={})
    return grid if columns == list(grid.columns) else replace(grid, columns=tuple(columns)).undone("centred")
