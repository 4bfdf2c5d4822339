"""Gives a draft's columns and heads their quantities, and sets up its arguments."""

import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ..formulas.units import UNITS, conversion
from ..formulas.wording import DIMENSIONS, OTHER, Label, read_label, sizes_in
from ..grids.grid import Grid, joined_words
from ..series.groups import Across, Groups
from ..series.likeness import direction, known
from .columns import carried_values, choose_argument
from .context import Context
from .draft import Draft, Variable
from .headless import from_caption, from_figures
from .meanings import Meaning, give, is_about_pipes, meaning_of, units_in_cells

_STEMS = {"flow": "q", "velocity": "v", "friction_slope": "loss", "velocity_head": "hv", "diameter": "d"}
_STEMS |= {"head": "h", "nominal_size": "size", "hydraulic_radius": "r", "weir_discharge": "q"}
#: How many of the smaller unit of a compound figure make one of the larger.
_SEXAGESIMAL = 60
#: It parts what a grid holds from what runs across it, as in "Discharge for a head of".
_FOR = re.compile(r"\b(?:for|at|with|by)\b", re.IGNORECASE)


def assign_roles(
    draft: Draft, grid: Grid, groups: Groups | None, context: Context, chosen: Mapping[int, Meaning]
) -> None:
    """`chosen` are the meanings that a person has given columns, by their position."""
    corners = [(across, _corner(grid, groups, across, context)) for across in groups.across] if groups else []
    _from_heads(draft, {across.tier for across, corner in corners if corner}, context)
    carried, draft.argument = choose_argument(draft)
    for column in carried:
        column.values, column.is_known = carried_values(column), True
        column.keys = {"carry": True}
    if draft.argument:
        draft.argument.is_known, draft.argument.keys = True, {}
    for across, corner in corners:
        _add_across(draft, across, corner, context)
    from_caption(draft, context)
    from_figures(draft, context)
    _drop_whole_losses(draft)
    for position, meaning in chosen.items():
        give(draft.columns[position], meaning)
    _for_weirs(draft, context)
    _name_by_quantity(draft)
    _work_arguments(draft)


def _from_heads(draft: Draft, corner_tiers: set[int], context: Context) -> None:
    """In those tiers, the words over a stub name the figures across the top instead."""
    for column in (column for column in draft.columns if not column.is_words):
        own = joined_words(head.text for head in column.columns[0].heads if head.tier not in corner_tiers)
        head = _without_size(column.head if column.across else own)
        give(column, meaning_of(head, column.columns[0].unit, context))


def _name_by_quantity(draft: Draft) -> None:
    for variable in draft.variables:
        if variable.quantity and variable.quantity != "coefficient":
            stem = _STEMS.get(variable.quantity, variable.quantity)
            variable.name = draft.free_name(stem if variable.columns or stem == "d" else f"{stem}_across")


def _without_size(head: str) -> str:
    """In "4-inch pipe, loss in feet" the inches are the pipe's."""
    size = r"(?:\d+[ -])?[\d./¼-¾⅐-⅞]+[ -]?(?:in\b\.?|inch(?:es)?\b\.?|\"|mm\b)\s*(?:diam\w*\.*|pipes?\.?)?"
    bare = re.sub(size, " ", head, flags=re.IGNORECASE)
    return bare if re.search("[A-Za-z]", bare) else ""


def _corner(grid: Grid, groups: Groups, across: Across, context: Context) -> str:
    """The words at the left of a line of figures across the top, if they name those figures and not the stub."""
    for column in reversed(grid.columns[: groups.start]):
        own = " ".join(head.text for head in column.heads if head.tier == across.tier)
        below = joined_words(head.text for head in column.heads if head.tier > across.tier)
        quantity = meaning_of(own, None, context).quantity
        if quantity and (
            (own.endswith("=") and below)
            or read_label(below).quantity not in (None, quantity)
            or _is_another_size(own, below)
        ):
            return own
    return ""


def _is_another_size(own: str, below: str) -> bool:
    return (
        read_label(own).quantity == "diameter"
        and len(below) > 2
        and read_label(below).quantity == "diameter"
        and len(own) > 6
        and below[:2].lower() != "in"
    )


def _add_across(draft: Draft, across: Across, corner: str, context: Context) -> None:
    if across.is_offset:
        draft.add_parameter("offset", across.values)
        return
    members = [column for column in draft.columns if column.across]
    above = joined_words(
        head.text
        for head in members[0].columns[len(across.values) // 2].heads
        if head.tier < across.tier and head.width > len(members) and not head.is_figure
    )
    meaning, from_above = _across_meaning(across.text, corner, above, context)
    if from_above:
        # The wide head over the figures names them, so the body is named by what is left.
        for member in members:
            rest = member.head.replace(above, "").strip()
            first = _FOR.split(above, maxsplit=1)
            own = rest or (first[0] if len(first) > 1 else "")
            give(member, meaning_of(own, member.columns[0].unit, context))
            member.is_unheaded = not own
    parameter = draft.add_parameter(
        "across", across.values, head=f"{corner} {above if from_above else ''} {across.text}"
    )
    give(parameter, meaning)
    if direction(across.values) and len(set(known(across.values).tolist())) == len(known(across.values)):
        draft.argument_across = parameter


def _across_meaning(text: str, corner: str, above: str, context: Context) -> tuple[Meaning, bool]:
    """What the figures across the top are, and whether it was the head above them that said so."""
    if re.match(r"\s*1 ?(?:in|:) ?\d", text):
        return Meaning("slope_run", "1 in"), False
    label, symbol = read_label(text), re.search(r"\b([A-Za-z]{1,2})\s*=", text)
    words = symbol[1] if symbol else re.sub(r"[\d./¼-¾⅐-⅞-]+", " ", text)
    own = meaning_of(f"{corner.rstrip('= ')} {words}".strip(), None, context)
    upper = meaning_of(_FOR.split(above, maxsplit=1)[-1].rstrip("= "), None, context)
    if upper.quantity in ("length", "weir_length", "friction_slope") and (unit := label.unit_of(upper.quantity)):
        return upper._replace(unit=unit), True
    is_named = corner or symbol or not sizes_in(label.text)
    if own.quantity in ("diameter", "coefficient") or (own.quantity and is_named):
        return own._replace(unit=own.unit or label.unit_of(own.quantity or ""), is_guess=False), False
    size_unit = next((unit for _, unit in sizes_in(label.text) if unit), None)
    if upper.quantity and not (size_unit and DIMENSIONS.get(upper.quantity) != "length"):
        return upper._replace(unit=size_unit or upper.unit, is_guess=False), True
    return _by_unit_alone(label, size_unit, above, context) or Meaning(None, own.unit), False


def _by_unit_alone(label: Label, size_unit: str | None, above: str, context: Context) -> Meaning | None:
    if size_unit and (is_about_pipes(context) or label.has("dia")) and read_label(above).quantity != OTHER:
        return Meaning("diameter", size_unit)
    if size_unit and context.has("nozzle|orifice"):
        return Meaning("nozzle_diameter", size_unit)
    return Meaning("friction_slope", "%") if "%" in label.units and is_about_pipes(context) else None


def _drop_whole_losses(draft: Draft) -> None:
    """What is lost in each of several lengths of pipe is no slope."""
    if any(each.across for each in draft.with_quantity("length")):
        for loss in (each for each in draft.with_quantity("friction_slope") if each.across and each.columns):
            give(loss, Meaning())


def _for_weirs(draft: Draft, context: Context) -> None:
    """Over a weir, inches down the side are the head, and the flow may be for a unit of the crest."""
    argument = draft.argument
    if not context.has(r"\b(?:weirs?|notch(?:es)?|flumes?)\b") or argument is None:
        return
    if argument.quantity is None and argument.unit in ("in", "ft", "m", "cm", "mm"):
        argument.quantity = "head"
    for variable in draft.parameters:
        if variable.quantity == "length" or (
            variable.quantity is None and variable.unit in ("ft", "in") and context.has("length|width")
        ):
            variable.quantity = "weir_length"
    crest = re.search(
        r"\b(?:one|1|per|each)[ -](?:lineal |linear )?(inch|foot|ft|met(?:er|re))"
        r"(?: (?:wide|long|(?:in|of) (?:width|length|crest|weir)))",
        context.text,
    )
    for column in draft.with_quantity("flow") if crest and not draft.with_quantity("weir_length") else ():
        unit = f"{column.unit}/{ {'i': 'in', 'f': 'ft', 'm': 'm'}[crest[1][0]] }" if crest else ""
        if unit in UNITS:
            give(column, Meaning("weir_discharge", unit))


def _work_arguments(draft: Draft) -> None:
    """An argument may take two columns, or a column and the heads; and a slope may be given by its run."""
    for first, second in pairwise(draft.columns):
        if first is draft.argument and second.columns[0].joint == "compound" and second.columns[0].part == 1:
            draft.argument = _whole_of(draft, first, second)
    offset = draft.named("offset")
    if offset and draft.argument:
        stub = draft.argument
        quantity, stub.quantity = stub.quantity, stub.quantity and f"{stub.quantity}_in_stub"
        draft.argument = draft.add_worked("whole", f"{stub.name} + offset", quantity, stub.unit)
    for run in draft.with_quantity("slope_run"):
        if run.is_known:
            slope = add_slope_of(draft, run)
            draft.argument = slope if run is draft.argument else draft.argument


def add_slope_of(draft: Draft, run: Variable) -> Variable:
    return draft.add_worked("slope", f"1 / {run.name}", "friction_slope", "m/m")


def _whole_of(draft: Draft, larger: Variable, smaller: Variable) -> Variable:
    units = [units_in_cells(each.columns[0].unit) for each in (larger, smaller)]
    is_length = all(own and UNITS[own[0]].dimension == "length" for own in units)
    parts = round(conversion(units[0][0], units[1][0])) if is_length else _SEXAGESIMAL
    quantity, unit = larger.quantity, units[0][0] if is_length else None
    for each, own in zip((larger, smaller), units, strict=True):
        each.values, each.is_known, each.keys = np.nan_to_num(each.values), True, {"blank": 0}
        each.quantity, each.unit = None, own[0] if is_length else None
    return draft.add_worked("whole", f"{larger.name} + {smaller.name} / {parts}", quantity, unit)
