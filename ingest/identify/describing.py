"""From a grid to its description: each column gets the strongest witness that holds."""

from typing import Any

import numpy as np

from ..corrections import ColumnCorrection, TableCorrection
from ..formulas.law import Law
from ..formulas.laws import LAWS
from ..formulas.units import is_in_pressure
from ..formulas.wording import DIMENSIONS
from ..grids.grid import Grid
from ..series.groups import find_groups
from .bore_search import find_size
from .columns import first_draft, power_of
from .context import Context, context_of
from .draft import Draft, Variable
from .filing import settle_meanings, tidy_kind
from .law_search import by_identity, by_law
from .meanings import Meaning
from .relations import NEAR_PLAIN, by_relation
from .roles import add_slope_of, assign_roles
from .sizes import named_standard, sized_by
from .stated_slope import add_stated_slope

Document = dict[str, Any]

#: With more blanks than this share of its cells, a table leaves them on purpose.
FEW_BLANKS = 0.03
#: A column is more exact than another if it has so many times its digits.
MORE_EXACT = 1.15


def describe_grid(grid: Grid, correction: TableCorrection | None = None) -> Document:
    """What a person has said of a table counts as its own words do."""
    choices = correction or TableCorrection()
    context = context_of(grid, choices.statement)
    with np.errstate(all="ignore"):
        draft = _worked_out(grid, context, choices)
        if draft.is_wordless and draft.law and draft.law.kind == "named":
            taken = ", ".join(f"{(each.quantity or '').replace('_', ' ')} in {each.unit}" for each in draft.columns)
            draft.remarks.append(f"No head says so, but the columns were taken as {taken}.")
        elif draft.is_wordless and not choices.columns:
            meaningless = dict.fromkeys(range(len(draft.columns)), ColumnCorrection())
            draft = _worked_out(grid, context, TableCorrection(columns=meaningless))
        return _document(draft, grid, context)


def bare_description(grid: Grid) -> Document:
    """Its heads alone."""
    document = _document(first_draft(grid, None), grid, context_of(grid))
    return document | {"note": "What its heads say could not be made to agree, so nothing was checked."}


def _worked_out(grid: Grid, context: Context, choices: TableCorrection) -> Draft:
    groups = find_groups(grid)
    draft = first_draft(grid, groups)
    chosen = {at: Meaning(own.quantity, own.unit) for at, own in choices.columns.items() if at < len(draft.columns)}
    assign_roles(draft, grid, groups, context, chosen)
    find_size(draft, context)
    add_stated_slope(draft, context)
    _find_witnesses(draft, context, next((law for law in LAWS if law.name == choices.law), None))
    settle_meanings(draft, context)
    return draft


def _find_witnesses(draft: Draft, context: Context, law: Law | None) -> None:
    """A column that gets a formula, or is found to have none, can then serve the formulas of the others."""
    waiting = [column for column in draft.columns if not column.is_known and not column.is_words]
    # A loss in feet or metres is worked first, and a pressure from it. With no argument, the most exact column leads.
    waiting.sort(key=lambda column: is_in_pressure(column.unit))
    if draft.argument is None:
        most_exact = max(waiting, key=_digits, default=None)
        waiting.sort(key=lambda column: column is not most_exact)
    tried: set[tuple[str, bool, frozenset[str | None]]] = set()

    def is_new(column: Variable, is_identity: bool) -> bool:
        key = (column.name, is_identity, frozenset(each.quantity for each in draft.sources(column)))
        if column.quantity is None or key in tried:
            return False
        tried.add(key)
        return True

    while waiting:
        done = next((each for each in waiting if is_new(each, True) and by_identity(draft, each)), None)
        done = done or next(
            (each for each in waiting if is_new(each, False) and by_law(draft, each, context, law)), None
        )
        if done is None:
            done = waiting[0]
            if "departs" in done.keys or not by_relation(draft, done):
                done = _base_for(done, waiting)
                _take_as_given(draft, done)
        waiting.remove(done)


def _take_as_given(draft: Draft, column: Variable) -> None:
    column.is_known, column.keys["rounded"] = True, True
    if column.quantity == "slope_run" and not draft.with_quantity("friction_slope"):
        add_slope_of(draft, column)


def _base_for(column: Variable, waiting: list[Variable]) -> Variable:
    """Of columns that mean nothing known, the one with most digits is the best to set the others against."""
    if column.quantity or column.across:
        return column
    alike = [each for each in waiting if not each.quantity and not each.across]
    most_exact = max(alike, key=_digits)
    is_better = _digits(most_exact) > MORE_EXACT * _digits(column)
    return most_exact if is_better and _in_proportion(column, most_exact) else column


def _in_proportion(one: Variable, other: Variable) -> bool:
    power = power_of(one.values, other.values)
    return power is not None and abs(power - 1) < NEAR_PLAIN


def _digits(column: Variable) -> float:
    return float(np.nansum(np.log10(1 + np.abs(column.values) / column.last_place)))


def _document(draft: Draft, grid: Grid, context: Context) -> Document:
    used = {
        name
        for each in draft.variables
        if "formula" in each.keys
        for name in draft.expression(each.keys["formula"]).names
    }
    size = next(iter(draft.with_quantity("nominal_size") or draft.with_quantity("diameter")), None)
    has_formula = any("formula" in column.keys for column in draft.columns)
    return {
        "title": context.title,
        "layout": "grid" if draft.groups > 1 else None,
        "arrangement": list(grid.arrangement),
        "blocks": grid.blocks if grid.blocks > 1 else None,
        "blanks": _leaves_blanks(grid),
        "tidy": tidy_kind(draft, context),
        "law": draft.law.name if draft.law else None,
        "coefficient": draft.coefficient,
        "fluid": context.fluid if draft.with_quantity("friction_slope") else None,
        "standard": standard.name if size and (standard := named_standard(size.unit, context)) else None,
        "sized_by": sized_by(context) if size else None,
        "note": " ".join(draft.remarks) if has_formula or draft.remarks else None,
        "columns": [_column(draft, column, used) for column in draft.columns],
        "parameters": {each.name: _parameter(each) for each in draft.parameters if not np.isnan(each.values).all()},
    }


def _column(draft: Draft, column: Variable, used: set[str]) -> Document:
    keys = column.keys | {"rounded": column.is_rounded and column.name in used}
    has_gaps = column.computed is not None and bool((np.isnan(column.computed) & ~np.isnan(column.values)).any())
    if (column.is_rounded or has_gaps) and draft.argument and column.quantity != "nominal_size":
        across = draft.argument_across if column.across else None
        keys["curve"] = [draft.argument.name, across.name] if across else draft.argument.name
    described = {"name": column.name, "head": column.head or None, "kind": "text" if column.is_words else None}
    unit = column.unit or (column.columns[0].unit if column.quantity not in DIMENSIONS else None)
    return (
        described
        | {"quantity": column.quantity, "unit": unit, "across": column.across, "assumed": _is_assumed(column)}
        | keys
    )


def _parameter(parameter: Variable) -> Document:
    values = [float(f"{value:.7g}") for value in np.ravel(parameter.values)]
    described = {"quantity": parameter.quantity, "unit": parameter.unit, "across": parameter.across}
    given = {} if "formula" in parameter.keys else {"values": values} if parameter.across else {"value": values[0]}
    return described | given | {"assumed": parameter.is_assumed} | parameter.keys


def _is_assumed(column: Variable) -> bool:
    return column.is_assumed and column.quantity is not None


def _leaves_blanks(grid: Grid) -> bool:
    """A chart's own blanks lie at the ends of its columns, or are many. A lone one within is a lost figure."""
    columns = grid.figure_columns
    blank = np.array(
        [[token is None and row not in own.remarks for row, token in enumerate(own.tokens)] for own in columns]
    )
    return bool(
        blank[:, [0, -1]].any() or blank.sum() > max(1, FEW_BLANKS * blank.size) or any(own.remarks for own in columns)
    )
