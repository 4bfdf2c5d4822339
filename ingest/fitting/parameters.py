"""Finds a table's own parameters. Headings are OCR too, so the body outvotes them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..books.description import ParameterSpec
from ..formulas import Array
from ..layout.table import Table
from ..layout.wording import Statement, statements
from .intervals import densest, intervals, simplest, support
from .sheet import Sheet

#: A value that this share of its figures agree with is not questioned.
SETTLED = 0.8
#: A fitted value needs this many more figures than the stated one; fewer would prove only themselves.
MAJORITY = 3


def stated(table: Table, name: str, group: int | None) -> tuple[list[Statement], list[Statement]]:
    """What the heading and the footing say that a parameter is."""
    parameter = table.spec.parameters[name]
    if group is None:
        # Unless the file states its cells, a short heading can fall among the heads.
        lines = (*reversed(table.caption), *(line for line in table.heads if not line.tokens[0].is_field))
        heading = statements(
            parameter.heading, ((line.tokens[0].file_line, line.text) for line in lines), parameter.unit
        )
        side, sides = table.side
        below = [(line.tokens[0].file_line, line.text) for line in table.footing]
        own = heading[side : side + 1] if len(heading) == sides > 1 else heading
        return own, statements(parameter.footing, below, parameter.unit)
    over = [_stated_over(table, parameter, each) for each in range(table.groups)]
    # Where the heads do not stand over their columns, a line may still state one value for each group.
    for line in () if all(over) else reversed(table.heads):
        found = statements(parameter.heading, [(line.tokens[0].file_line, line.text)], parameter.unit)
        if len(found) == table.groups:
            return [found[group]], []
    return over[group], []


def _stated_over(table: Table, parameter: ParameterSpec, group: int) -> list[Statement]:
    head = next(column.head for column in table.columns if column.group == group)
    line = table.heads[0].tokens[0].file_line if table.heads else None
    return statements(parameter.heading, [(line, head)], parameter.unit)


def groups_of(table: Table, name: str) -> list[int | None]:
    return list(range(table.groups)) if table.spec.parameters[name].across else [None]


def fit_parameters(sheet: Sheet, hints: Mapping[str, Array] | None = None) -> Sheet:
    """The sheet with a value for each parameter. `hints` are values worth trying, such as those of the page before."""
    free = {name: parameter for name, parameter in sheet.spec.parameters.items() if not parameter.formula}
    offers = {name: [_offers(sheet, name, group, hints) for group in groups_of(sheet.table, name)] for name in free}
    first_offers = {}
    for name, parameter in free.items():
        first = np.array([values[0] for values in offers[name]])
        first_offers[name] = first if parameter.across else first.reshape(())
    sheet = sheet.with_values(first_offers)
    open_names = [name for name, parameter in free.items() if parameter.range and sheet.spec.dependants(name)]
    for name in open_names:
        sheet = sheet.with_values({name: _best_offer(sheet, name, offers[name])})
    for name in open_names:
        sheet = sheet.with_values({name: _solved(sheet, name)})
    return sheet


def _offers(sheet: Sheet, name: str, group: int | None, hints: Mapping[str, Array] | None) -> list[float]:
    parameter = sheet.spec.parameters[name]
    given = parameter.values[group or 0] if parameter.values else parameter.value
    if given is not None and not parameter.range:
        return [given]
    heading, footing = stated(sheet.table, name, group)
    values = [statement.value for statement in heading + footing]
    if hints and name in hints and not parameter.across and not parameter.measured:
        values.append(float(hints[name]))
    if given is not None:
        values.append(given)
    low, high = parameter.range or (-np.inf, np.inf)
    return list(dict.fromkeys(value for value in values if low <= value <= high)) or [np.nan]


def _witnesses(sheet: Sheet, name: str) -> list[str]:
    """The columns that speak most directly of a parameter: those that rest on fewest other open ones."""
    spec = sheet.spec
    others = {
        column: sum(other in spec.parameters and bool(spec.parameters[other].range) for other in spec.inputs[column])
        for column in spec.dependants(name)
    }
    return [column for column, count in others.items() if count == min(others.values())]


def _count(sheet: Sheet, name: str, masks: list[NDArray[np.bool_]]) -> NDArray[np.int_]:
    """Cells in each group of an across parameter, or in the whole table."""
    across = sheet.spec.parameters[name].across
    return np.atleast_1d(np.sum([mask.sum(axis=0 if across else None) for mask in masks], axis=0))


def _agreeing(sheet: Sheet, name: str, values: Array) -> NDArray[np.int_]:
    return _count(sheet, name, [sheet.agrees(column, {name: values}) for column in _witnesses(sheet, name)])


def _best_offer(sheet: Sheet, name: str, offers: list[list[float]]) -> Array:
    """Of the values on offer, the one that most figures agree with, and the earliest of equals."""
    depth = max(map(len, offers))
    if depth == 1:
        return sheet.values[name]
    trials = np.array([[values[min(at, len(values) - 1)] for values in offers] for at in range(depth)])
    best = np.argmax([_agreeing(sheet, name, trial) for trial in trials], axis=0)
    chosen: Array = trials[best, np.arange(len(offers))].reshape(sheet.values[name].shape)
    return chosen


def _solved(sheet: Sheet, name: str) -> Array:
    """The parameter as the figures have it, wherever they outvote its present value."""
    parameter, witnesses = sheet.spec.parameters[name], _witnesses(sheet, name)
    values = np.atleast_1d(sheet.values[name]).copy()
    agreeing = _agreeing(sheet, name, values)
    legible = _count(sheet, name, [sheet.legible(column) for column in witnesses])
    unsettled = np.flatnonzero((agreeing < SETTLED * legible) & (legible >= MAJORITY))
    if not len(unsettled) or not parameter.range:
        return sheet.values[name]
    found = [intervals(sheet, name, column, *parameter.range) for column in witnesses]
    for group in unsettled:
        part = slice(group, group + 1) if parameter.across else slice(None)
        starts, ends = (np.concatenate([pair[end][:, part].ravel() for pair in found]) for end in (0, 1))
        value = densest(starts, ends)
        if value is None:
            continue
        if parameter.measured:
            value = _weighted_mean(value, starts, ends)
        elif parameter.multiple:
            value = round(round(value / parameter.multiple) * parameter.multiple, 12)
        else:
            value = simplest(value, starts, ends, slack=0.03 * legible[group])
        count = support(value, starts, ends)
        if count > legible[group] / 2 and count >= agreeing[group] + MAJORITY:
            values[group] = value
    return values.reshape(sheet.values[name].shape)


def _weighted_mean(value: float, starts: Array, ends: Array) -> float:
    """The mean of the intervals that hold `value`, in which the more precise figures count for more."""
    inside = (starts <= value) & (value <= ends)
    mean = np.average((starts + ends)[inside] / 2, weights=(ends - starts)[inside] ** -2)
    return float(f"{mean:.7g}")
