"""Gives a draft's columns and heads their quantities, and sets up its arguments."""

import re
from collections.abc import Mapping
from itertools import pairwise, permutations

import numpy as np

from ..formulas.units import UNITS, conversion
from ..formulas.wording import DIMENSIONS, OTHER, read_label, sizes_in
from ..grids.grid import Grid, joined_words
from ..series.groups import Across, Groups
from ..series.likeness import direction, known
from .columns import carried_values, choose_argument, power_of
from .context import Context
from .draft import Draft, Variable
from .meanings import Meaning, by_caption, is_about_pipes, meaning_of, with_unit

#: The least and the most power of an argument that a quantity follows in a pipe.
_POWERS = {
    **{("flow", other): (0.95, 1.05) for other in ("velocity",)},
    **{("velocity", other): (0.95, 1.05) for other in ("flow",)},
    **{("friction_slope", other): (1.5, 2.15) for other in ("flow", "velocity")},
    **{(quantity, "friction_slope"): (0.45, 0.66) for quantity in ("flow", "velocity")},
    ("flow", "diameter"): (1.8, 3.0),
    ("velocity", "diameter"): (-2.2, 0.9),
    ("friction_slope", "diameter"): (-5.8, -0.8),
}
_STEMS = {"flow": "q", "velocity": "v", "friction_slope": "loss", "velocity_head": "hv", "diameter": "d"}
_STEMS |= {"head": "h", "nominal_size": "size", "hydraulic_radius": "r", "weir_discharge": "q"}
#: How many of the smaller unit of a compound figure make one of the larger.
_SEXAGESIMAL = 60


def assign_roles(
    draft: Draft, grid: Grid, groups: Groups | None, context: Context, chosen: Mapping[int, Meaning]
) -> None:
    """`chosen` are the meanings that a person has given columns, by their position."""
    labelled = [_corner(grid, groups, across, context) for across in groups.across] if groups else []
    for column in (column for column in draft.columns if not column.is_words):
        corners = (
            {across.tier for across, corner in zip(groups.across, labelled, strict=True) if corner} if groups else set()
        )
        head = (
            column.head
            if column.across
            else joined_words(h.text for h in column.columns[0].heads if h.tier not in corners)
        )
        _give(column, meaning_of(_without_size(head), column.columns[0].unit, context))
    carried, draft.argument = choose_argument(draft)
    for column in carried:
        column.values, column.is_known = carried_values(column), True
        column.keys = {"carry": True}
    if draft.argument:
        draft.argument.is_known, draft.argument.keys = True, {}
    for across, corner in zip(groups.across if groups else (), labelled, strict=True):
        _add_across(draft, across, corner, context)
    _from_caption(draft, context)
    _from_figures(draft, context)
    for position, meaning in chosen.items():
        _give(draft.columns[position], meaning)
    _for_weirs(draft, context)
    for variable in draft.variables:
        if variable.quantity and variable.quantity != "coefficient":
            stem = _STEMS.get(variable.quantity, variable.quantity)
            variable.name = draft.free_name(stem if variable.columns or stem == "d" else f"{stem}_across")
    _work_arguments(draft, groups)


def _without_size(head: str) -> str:
    """In "4-inch pipe, loss in feet" the inches are the pipe's."""
    size = r"(?:\d+[ -])?[\d./¼-¾⅐-⅞]+[ -]?(?:in\b\.?|inch(?:es)?\b\.?|\"|mm\b)\s*(?:diam\w*\.*|pipes?\.?)?"
    bare = re.sub(size, " ", head, flags=re.IGNORECASE)
    return bare if re.search("[A-Za-z]", bare) else ""


def _give(variable: Variable, meaning: Meaning) -> None:
    variable.quantity, variable.unit, variable.other_units, variable.is_guess = meaning


def _corner(grid: Grid, groups: Groups | None, across: Across, context: Context) -> str:
    """The words at the left of a line of figures across the top, if they name those figures and not the stub."""
    for column in reversed(grid.columns[: groups.start if groups else 0]):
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
            first = re.split(r"\b(?:for|at|with|by)\b", above, maxsplit=1, flags=re.IGNORECASE)
            _give(member, meaning_of(rest or (first[0] if len(first) > 1 else ""), member.columns[0].unit, context))
    parameter = draft.add_parameter(
        "across", across.values, head=f"{corner} {above if from_above else ''} {across.text}"
    )
    _give(parameter, meaning)
    if direction(across.values) and len(set(known(across.values).tolist())) == len(known(across.values)):
        draft.argument_across = parameter


def _across_meaning(text: str, corner: str, above: str, context: Context) -> tuple[Meaning, bool]:
    """What the figures across the top are, and whether it was the head above them that said so."""
    label = read_label(text)
    if re.match(r"\s*1 ?(?:in|:) ?\d", text):
        return Meaning("slope_run", "1 in"), False
    symbol = re.search(r"\b([A-Za-z]{1,2})\s*=", text)
    words = symbol[1] if symbol else re.sub(r"[\d./¼-¾⅐-⅞-]+", " ", text)
    own = meaning_of(f"{corner.rstrip('= ')} {words}".strip(), None, context)
    if own.quantity in ("diameter", "coefficient") or (own.quantity and (corner or symbol or not sizes_in(label.text))):
        unit = own.unit or next(
            (unit for unit in label.units if UNITS[unit].dimension == DIMENSIONS.get(own.quantity or "")), None
        )
        return own._replace(unit=unit, is_guess=False), False
    last = re.split(r"\b(?:for|at|with|by)\b", above, maxsplit=1, flags=re.IGNORECASE)[-1].rstrip("= ")
    size = next((unit for _, unit in sizes_in(label.text) if unit), None)
    upper = meaning_of(last, None, context)
    if upper.quantity and not (size and DIMENSIONS.get(upper.quantity) != "length"):
        return upper._replace(unit=size or upper.unit, is_guess=False), True
    if size and (is_about_pipes(context) or label.has("dia")) and read_label(above).quantity != OTHER:
        return Meaning("diameter", size), False
    if size and context.has("nozzle|orifice"):
        return Meaning("nozzle_diameter", size), False
    return Meaning("friction_slope", "%") if "%" in label.units and is_about_pipes(context) else Meaning(
        None, own.unit
    ), False


def _from_caption(draft: Draft, context: Context) -> None:
    """The body of a grid, and the figures over it, are often named only in the caption."""
    body = [
        column
        for column in draft.columns
        if column.across and not column.quantity and not read_label(column.head).quantity
    ]
    across = next((each for each in draft.parameters if not each.quantity and each is draft.argument_across), None)
    if draft.groups == 1:
        body = [
            column
            for column in draft.columns
            if not column.head and not column.is_words and column is not draft.argument
        ]
    offered = by_caption(context, {each.quantity for each in draft.variables if each.quantity and not (each.is_guess)})
    stub = draft.argument.quantity if draft.argument else None
    if (
        across
        and stub in ("flow", "velocity", "friction_slope")
        and not draft.with_quantity("diameter")
        and is_about_pipes(context)
    ):
        _give(
            across,
            with_unit("diameter", read_label(across.head), context)._replace(is_guess=not context.has("dia|size")),
        )
        across = None
    open_ = [*body, *filter(None, [across])]
    if not open_ or not offered or len(open_) > 4:
        return
    choices = [*offered, *[Meaning()] * len(open_)]
    best = max(
        permutations(choices, len(open_)),
        key=lambda meanings: _plausibility(draft, dict(zip(open_, meanings, strict=True))),
    )
    for variable, meaning in zip(open_, best, strict=True):
        if meaning.quantity:
            _give(variable, meaning)


def _plausibility(draft: Draft, meanings: Mapping[Variable, Meaning]) -> float:
    """How many quantities these are, less one for each that goes with an argument as no such quantity can."""

    def quantity(variable: Variable) -> str | None:
        return meanings[variable].quantity if variable in meanings else variable.quantity

    score = sum(1 + 0.1 * bool(meaning.unit) for meaning in meanings.values() if meaning.quantity)
    for column in (column for column in draft.columns if column is not draft.argument and quantity(column)):
        for argument in filter(None, (draft.argument, draft.argument_across if column.across else None)):
            if (column in meanings or argument in meanings) and quantity(argument):
                is_down = argument is draft.argument
                power = (
                    power_of(column.values, argument.values)
                    if is_down
                    else power_of(column.values.T, argument.values[:, None])
                )
                low, high = _POWERS.get((quantity(column) or "", quantity(argument) or ""), (-np.inf, np.inf))
                score += 0.2 if power is not None and low <= power <= high else -2
                if (
                    is_down
                    and power is not None
                    and quantity(column) == "friction_slope"
                    and quantity(argument) == "diameter"
                    and draft.argument_across
                ):
                    # Against the diameter, a loss falls much faster at one flow than at one velocity.
                    score += 0.3 * (quantity(draft.argument_across) == ("flow" if power < -3 else "velocity"))
    return score


def _from_figures(draft: Draft, context: Context) -> None:
    """With no words at all, three columns may be guessed to be flow, velocity and loss.

    Only a law can keep the guess.
    """
    argument = draft.argument
    if argument is None or draft.groups > 1 or len(draft.columns) != 3 or re.search("[a-z]{3}", context.text):
        return
    others = [column for column in draft.columns if column is not argument and not column.is_words]
    for velocity, loss in permutations(others, 2):
        guesses = {argument: "flow", velocity: "velocity", loss: "friction_slope"}
        if all(_goes_with(column, guesses[column], argument, "flow") for column in (velocity, loss)):
            for column, quantity in guesses.items():
                _give(column, with_unit(quantity, read_label(""), context)._replace(is_guess=True))
            draft.is_wordless = True


def _goes_with(column: Variable, quantity: str, argument: Variable, of_argument: str) -> bool:
    low, high = _POWERS[quantity, of_argument]
    power = power_of(column.values, argument.values)
    return power is not None and low <= power <= high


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
            _give(column, Meaning("weir_discharge", unit))


def _work_arguments(draft: Draft, groups: Groups | None) -> None:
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
            slope = draft.add_worked("slope", f"1 / {run.name}", "friction_slope", "m/m")
            draft.argument = slope if run is draft.argument else draft.argument


def _whole_of(draft: Draft, larger: Variable, smaller: Variable) -> Variable:
    units = [
        read_label(f"1 {(each.columns[0].unit or '').replace(chr(39), 'ft').replace(chr(34), 'inch')}").units
        for each in (larger, smaller)
    ]
    is_length = all(own and UNITS[own[0]].dimension == "length" for own in units)
    parts = round(conversion(units[0][0], units[1][0])) if is_length else _SEXAGESIMAL
    quantity, unit = larger.quantity, units[0][0] if is_length else None
    for each, own in zip((larger, smaller), units, strict=True):
        each.values, each.is_known, each.keys = np.nan_to_num(each.values), True, {"blank": 0}
        each.quantity, each.unit = None, own[0] if is_length else None
    return draft.add_worked("whole", f"{larger.name} + {smaller.name} / {parts}", quantity, unit)
