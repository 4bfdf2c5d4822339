"""Finds the table that a page's first may run on from."""

from collections.abc import Iterator

from ..grids.grid import Grid
from ..series.arrangements import arrange, has_title

#: How many pages back its heads are sought: where pages need no OCR, and in scans.
PAGES_BACK, SCANS_BACK = 12, 2


def table_before(own: list[Grid], earlier_pages: Iterator[list[Grid]]) -> Grid | None:
    """The last table of the pages before, if this page's first has no title or no heads.

    `earlier_pages` go backwards, and are read only as far as they are needed.
    """
    waiting = [own]
    # An earlier page hands on a table from the one before it only if that table fills it.
    while waiting[0] and not _stands_alone(waiting[0][0]) and (len(waiting) == 1 or len(waiting[0]) == 1):
        if (grids := next(earlier_pages, None)) is None:
            break
        waiting.insert(0, grids)
    before = None
    for grids in waiting[:-1]:
        before = next(reversed(arrange(grids, before)), None)
    return before


def _stands_alone(grid: Grid) -> bool:
    return has_title(grid) and any(column.heads for column in grid.columns)
