"""When a description fits nothing in a source: which table came nearest, and what stood in the way."""

from collections.abc import Sequence

from ..books.description import TableSpec
from ..grids.grid import Grid
from ..layout.table import lay_columns
from ..layout.wording import mentions
from .grid_tables import grid_sheet

#: An error quotes no more of a table's heads than this.
LONGEST_HEADS = 80


def nearest_miss(grids: Sequence[Grid], specs: Sequence[TableSpec]) -> str | None:
    """A clause for an error. None if the source has no table at all."""
    pairs = [(grid, spec) for grid in grids for spec in specs]
    if not pairs:
        return None
    grid, spec = max(pairs, key=lambda pair: _nearness(*pair))
    line = grid.body_lines[0].tokens[0].file_line
    return f"the table at line {line} came nearest to {spec.name!r}, but {_obstacle(grid, spec)}"


def _phrases(spec: TableSpec) -> list[str]:
    return [*spec.match, *(column.head for column in spec.columns if column.head)]


def _lacking(grid: Grid, spec: TableSpec) -> list[str]:
    words = " ".join([*(line.text[:400] for line in grid.caption), *(column.head for column in grid.columns)])
    return [phrase for phrase in _phrases(spec) if not mentions(words, phrase)]


def _nearness(grid: Grid, spec: TableSpec) -> tuple[int, int, int]:
    apart = 0 if lay_columns(spec, len(grid.columns)) else abs(len(grid.columns) - len(spec.columns))
    return len(_phrases(spec)) - len(_lacking(grid, spec)), -apart, grid.height


def _obstacle(grid: Grid, spec: TableSpec) -> str:
    heads = " | ".join(column.head for column in grid.columns)[:LONGEST_HEADS]
    sheet = grid_sheet(grid, spec)
    if sheet is None:
        across = sum(column.across for column in spec.columns)
        groups = max((len(each.values) for each in spec.parameters.values()), default=0)
        wanted = f"{len(spec.columns) - across}"
        if across:
            wanted += f" and {groups or 'some'} groups of {across}"
        return f"it has {len(grid.columns)} columns ({heads}) where the description has {wanted}"
    causes = [f"its heads and caption lack {phrase!r}" for phrase in _lacking(grid, spec)[:1]]
    if spec.derived:
        worst = min(spec.derived, key=lambda name: sheet.agrees(name).sum() / max(1, sheet.legible(name).sum()))
        counts = f"{sheet.agrees(worst).sum()} of its {sheet.legible(worst).sum()}"
        causes.append(f"{counts} figures follow the formula of {worst}")
    return " and ".join(causes) or "its lines are not laid out as the description says"
