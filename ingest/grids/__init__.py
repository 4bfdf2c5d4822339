"""A source becomes grids: tables as a person sees them, with their captions, heads, stubs and notes."""

from ..tokens import Origin, Source
from .building import build_grid
from .grid import Grid
from .line_roles import split_tables
from .text_tables import text_grid_lines


def find_grids(source: Source) -> list[Grid]:
    lines = source.grid_lines or text_grid_lines(source.text, source.decimal)
    parts = split_tables(lines, source.decimal, is_original=source.origin is Origin.DIGITAL)
    return [grid for part in parts if (grid := build_grid(part))]
