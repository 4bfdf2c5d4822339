"""The geometry of the site's two charts. The templates draw it as SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..db.answers import Lookup
from ..db.curves import Curve
from ..db.measures import Question, figure
from ..db.printed import PrintedTable, Record
from ..ingest.formulas.units import UNITS

#: Residuals beyond this many tolerances are drawn at the edge.
EDGE = 3.0
#: The plot of a look-up, within its 480 by 300.
LEFT, RIGHT, TOP, BOTTOM = 58, 470, 10, 255


class Residuals(NamedTuple):
    name: str
    #: From 0 to 1 down the table, in tolerances from the formula, and the cell.
    points: list[tuple[float, float, Record]]


def residuals(printed: PrintedTable) -> list[Residuals]:
    """One plot for each checked column; those that repeat across a grid share one."""
    rows = [row for block in printed.blocks for row in block]
    plots: dict[str, list[tuple[float, float, Record]]] = {}
    for at, column in enumerate(printed.columns):
        for place, cell in enumerate(row.cells[at] for row in rows):
            if column["formula"] and cell and cell["printed"] and cell["margin"]:
                reach = (float(cell["printed"]) - cell["computed"]) / cell["margin"]
                name = (
                    f"{(column['quantity'] or column['name']).replace('_', ' ')} ({column['unit'] or column['name']})"
                )
                plots.setdefault(name, []).append((place / max(1, len(rows) - 1), max(-EDGE, min(EDGE, reach)), cell))
    return [Residuals(*plot) for plot in plots.items()]


class Comparison(NamedTuple):
    #: The number of the book, the answer, and its formula's line as SVG points.
    lines: list[tuple[int, Lookup, str]]
    #: The number of the book, and the place of a printed row.
    marks: list[tuple[int, float, float]]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    #: The line of the flow or slope that was asked for.
    asked: tuple[float, float, float, float]
    books: list[str]


def comparison(asked: Question, found: Sequence[tuple[Lookup, Curve | None]]) -> Comparison | None:
    """Slope against flow on logarithms, around the point that was asked for."""
    drawn = [(answer, line) for answer, line in found if line and answer.formula_flow_m3_s and answer.formula_slope_m_m]
    if not drawn:
        return None
    flows = [answer.formula_flow_m3_s or 1.0 for answer, _ in drawn]
    slopes = [answer.formula_slope_m_m or 1.0 for answer, _ in drawn]
    xs, ys = (min(flows) / 1.6, max(flows) * 1.6), (min(slopes) / 2, max(slopes) * 2)

    def x(flow: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * math.log(flow / xs[0]) / math.log(xs[1] / xs[0]), 1)

    def y(slope: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * math.log(slope / ys[0]) / math.log(ys[1] / ys[0]), 1)

    books = list(dict.fromkeys(answer.book for answer, _ in drawn))
    lines, marks = [], []
    for answer, line in drawn:
        points = filter(None, (line.at("flow", flow) for flow in np.geomspace(*xs, 7)))
        lines.append((books.index(answer.book), answer, " ".join(f"{x(at['flow'])},{y(at['slope'])}" for at in points)))
        for row in answer.rows if answer.status in ("printed", "interpolated") else ():
            if row.flow_m3_s and row.slope_m_m:
                marks.append((books.index(answer.book), x(row.flow_m3_s), y(row.slope_m_m)))
    value, units = asked.measure.si, asked.units
    rule = (x(value), TOP, x(value), BOTTOM) if asked.given == "flow" else (LEFT, y(value), RIGHT, y(value))
    x_ticks = [(x(si), label) for si, label in _ticks(*xs, units["flow"])]
    return Comparison(lines, marks, x_ticks, [(y(si), label) for si, label in _ticks(*ys, units["slope"])], rule, books)


def _ticks(low: float, high: float, unit: str) -> list[tuple[float, str]]:
    scale, span = UNITS[unit].si, high / low
    steps = (1, 1.5, 2, 3, 4, 5, 7) if span < 12 else (1, 2, 5) if span < 500 else (1,)
    powers = range(math.floor(math.log10(low / scale)), math.ceil(math.log10(high / scale)) + 1)
    values = (step * 10.0**power for power in powers for step in steps)
    return [(value * scale, figure(value, 3)) for value in values if low <= value * scale <= high]
