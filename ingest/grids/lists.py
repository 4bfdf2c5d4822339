"""Lists that only look like tables: their figures number their lines, or are pages."""

import re

import numpy as np

from ..formulas import Array
from .grid import Grid, GridColumn

#: A column numbers the lines if this share of its steps are 1.
COUNTING = 0.7
#: With no word to say so, it takes more rising figures than this to make a list of contents.
FEWEST_PAGES = 7
#: A longer line above a list is not its title.
LONGEST_TITLE = 40

_PAGES = re.compile(r"\b(?:pages?|contents|index|illustrations)\b", re.IGNORECASE)


def is_list(grid: Grid) -> bool:
    if _has_entries_of_an_index(grid):
        return all(map(_are_whole, grid.figure_columns))
    columns = [column for column in grid.figure_columns if column.part == 0]
    others = [column for column in columns if not _counts_lines(column)]
    if not others:
        return len(columns) == 1
    has_words = len(grid.figure_columns) < len(grid.columns)
    return has_words and len(others) == 1 and _are_pages(others[0], grid)


def _has_entries_of_an_index(grid: Grid) -> bool:
    labels = [token.text for column in grid.columns if column.is_words for token in column.tokens if token]
    return len(labels) > 3 and 2 * sum(label.endswith(",") for label in labels) > len(labels)


def _known(column: GridColumn) -> Array:
    return column.values[~np.isnan(column.values)]


def _are_whole(column: GridColumn) -> bool:
    return bool((_known(column) % 1 == 0).all())


def _counts_lines(column: GridColumn) -> bool:
    values = _known(column)
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > COUNTING)


def _are_pages(column: GridColumn, grid: Grid) -> bool:
    values = _known(column)
    words = " ".join([column.head, *(line.text for line in grid.caption[-2:] if len(line.text) < LONGEST_TITLE)])
    are_in_order = len(values) > FEWEST_PAGES and bool((np.diff(values) >= 0).all()) and not column.head
    return _are_whole(column) and (are_in_order or _PAGES.search(words) is not None)
