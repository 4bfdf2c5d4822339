"""A measure that is printed in two columns, as feet and inches are."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..grids.grid import Grid, GridColumn
from .likeness import known

#: The words for the larger and the smaller unit, what each is called in a cell, and how many of one make the other.
_PAIRS = (
    (r"\b(?:ft|feet)\b", r"\bin(?:s|ch|ches)?\b", "ft", "in", 12),
    (r"\bdeg", r"\bmin", "°", "′", 60),
)


def with_compounds_joined(grid: Grid) -> Grid:
    """Marks the two columns as the parts of one figure."""
    columns = list(grid.columns)
    for at, (larger, smaller) in enumerate(pairwise(grid.columns)):
        if units := _units(larger, smaller):
            columns[at : at + 2] = _as_part(larger, units[0], 0), _as_part(smaller, units[1], 1)
    return replace(grid, columns=tuple(columns))


def _units(larger: GridColumn, smaller: GridColumn) -> tuple[str, str] | None:
    wholes, parts = known(larger.values), known(smaller.values)
    if larger.joint or smaller.joint or min(len(wholes), len(parts)) < 3 or (wholes % 1).any():
        return None
    for whole_words, part_words, whole_unit, part_unit, count in _PAIRS:
        is_headed = re.search(whole_words, larger.head.lower()) and re.search(part_words, smaller.head.lower())
        # The smaller unit starts again with each of the larger.
        if is_headed and parts.max() < count and (np.diff(parts) <= 0).any() and (np.diff(wholes) == 0).any():
            return whole_unit, part_unit
    return None


def _as_part(column: GridColumn, unit: str, part: int) -> GridColumn:
    tokens = tuple(token and token._replace(unit=unit) for token in column.tokens)
    return replace(column, tokens=tokens, joint="compound", part=part)
