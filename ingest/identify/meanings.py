"""What each column is, and in what unit. Words say so; arithmetic only chooses among what they leave open."""

import re
from typing import NamedTuple

from ..formulas.units import UNITS, is_in_pressure
from ..formulas.wording import (
    DIMENSIONS,
    OTHER,
    Label,
    loss_units,
    place_of_quantity,
    pressure_unit,
    quantities_in,
    read_label,
)
from .context import Context
from .draft import Variable

#: What a head of one letter usually is, in a table of pipes.
_LETTERS = {"q": "flow", "v": "velocity", "d": "diameter", "a": "area", "f": "friction_factor", "r": "hydraulic_radius"}
_LETTERS |= dict.fromkeys("hsij", "friction_slope") | dict.fromkeys(("c", "n", "cs"), "coefficient")
_PIPES = (
    r"\b(?:pipes?|piping|hoses?|mains?|sewers?|drains?|tub(?:es?|ing)|conduits?|culverts?|friction\w*|hazen|manning)\b"
)
_PIPE_IN_A_UNIT = rf"^{_PIPES} (?:1 |in )?(?:in|ins|inch|inches|mm)$"
_LOSSES = r"\b(?:loss(?:es)?|lost|friction\w*|headloss|drop)\b"
_SLOPES = r"\b(?:slopes?|grades?|gradients?|inclination|fall)\b"
#: Part of each of these would pass for a unit that is known.
_UNKNOWN_UNIT = (
    r"\b(?:(?:in|inch|inches|mm|cm) ?hg|mercury|oz|ounces?|atm|atmospheres)\b"
    r"|\b(?:hundreds|thousands) of (?:gal|cu|lit)|\b(?:lbs?|pounds?) ?(?:/|per) ?(?:ft2|sq(?:uare)? f)"
)
_BARE = re.compile(r"(?:(?:head|pressure|in|of|water|ft|feet|m|metres|meters|psi|lbs?|pounds|kpa|bar) ?)+")
_IN_CAPTIONS = ("flow", "velocity", "friction_slope", "friction_factor", "chezy_c")
_FALLS = f"{_LOSSES}|{_SLOPES}"
#: What is usually lost, and in what length of pipe.
_US_LOSSES, _METRIC_LOSSES = (["ft", "psi"], ["100ft", "1000ft", "ft"]), (["m", "kPa"], ["100m", "km", "m"])
_IMPERIAL = {"gal/min": "impgal/min", "gal/h": "impgal/h", "gal/day": "impgal/day", "Mgal/day": "Mimpgal/day"}
#: The units to try where none is given.
_USUAL = {
    "flow": ("gal/min", "ft3/s", "L/s", "m3/h", "m3/s", "ft3/min", "L/min", "impgal/min"),
    "velocity": ("ft/s", "m/s"),
    "friction_slope": ("ft/100ft", "ft/1000ft", "psi/100ft", "m/m"),
    "velocity_head": ("ft", "m"),
    "diameter": ("in", "mm"),
}


class Meaning(NamedTuple):
    quantity: str | None = None
    unit: str | None = None
    other_units: tuple[str, ...] = ()
    is_guess: bool = False


def give(variable: Variable, meaning: Meaning) -> None:
    variable.quantity, variable.unit, variable.other_units, variable.is_guess = meaning
    # Gallons are American unless the figures show otherwise. Any other choice among units is an assumption.
    variable.is_assumed = bool(meaning.other_units) and meaning.unit not in _IMPERIAL


def is_about_pipes(context: Context) -> bool:
    return context.has(_PIPES) or any(label.has(_PIPES) for label in context.earlier)


def meaning_of(head: str, cell_unit: str | None, context: Context) -> Meaning:
    """`cell_unit` is the one that stands with the column's figures."""
    symbol = re.fullmatch(r"\W*([A-Za-z]{1,2})\W*(?:\(.*\))?", head)
    defined = context.definition(symbol[1]) if symbol else None
    if cell_unit == "1 in" or read_label(head).has(r"\b(?:1|one) (?:in|over)$"):
        return Meaning("slope_run", "1 in")
    label = read_label(" ".join(filter(None, (defined, head, _spelled(cell_unit)))))
    if label.has(_UNKNOWN_UNIT):
        return Meaning()
    quantity, is_guess = label.quantity, False
    if quantity is None and symbol and not defined:
        quantity, is_guess = _LETTERS.get(symbol[1].lower()), True
    elif quantity is None and label.has(_PIPE_IN_A_UNIT):
        quantity, is_guess = "diameter", True
    if _is_a_loss(label, quantity, context):
        return loss_meaning(label, context)._replace(is_guess=is_guess)
    if quantity in (None, OTHER, "friction_slope") or (quantity == "flow" and units_in_cells(cell_unit) == ("in",)):
        return Meaning(None, next((unit for unit in label.units if UNITS[unit].dimension == "length"), None))
    if quantity == "diameter" and _is_of_a_nozzle(label, context):
        quantity = "nozzle_diameter"
    return with_unit(quantity, label, context)._replace(is_guess=is_guess)


def _is_of_a_nozzle(label: Label, context: Context) -> bool:
    return context.has(r"nozzle|orifice|\bjets?\b") and not label.has(_PIPES) and not context.has(_LOSSES)


def units_in_cells(cell_unit: str | None) -> tuple[str, ...]:
    return read_label(_spelled(cell_unit)).units


def _spelled(cell_unit: str | None) -> str:
    """With a figure before it, since only so is "in" known for a unit."""
    if cell_unit in ('"', "″", "”"):
        return "1 inch"
    if cell_unit in ("'", "′", "’"):
        return "1 ft"
    return f"1 {cell_unit}" if cell_unit else ""


def _is_a_loss(label: Label, quantity: str | None, context: Context) -> bool:
    """A fall or a loss is a friction slope only along a pipe or a channel.

    Under such a caption, so is a bare "Feet".
    """
    has_run = label.unit_of("friction_slope") not in (None, "%") or loss_units(label.text)[1] is not None
    in_pipes = is_about_pipes(context)
    if quantity == "friction_slope":
        return _has_flow(label, context) or (in_pipes and (has_run or label.has(_LOSSES)))
    if quantity in ("head", "pressure") and has_run and in_pipes:
        return True
    is_bare = quantity in (None, "head", "pressure") and _BARE.fullmatch(label.text) is not None
    return is_bare and in_pipes and any(caption.has(_LOSSES) for caption in context.captions)


def _has_flow(label: Label, context: Context) -> bool:
    """Whether something flows along the fall that this head names."""
    are_letters = len(label.text) == 1 and context.heads.has(r"\bq\b") and context.heads.has(r"\bv\b")
    if are_letters and not context.has("weir|notch|orifice|flume|nozzle"):
        return True
    if {"flow", "velocity"} & set(quantities_in(context.text)) or context.has("kutter|chezy|manning"):
        return True
    return any(unit.startswith(("gal", "ft3", "L/", "m3")) for unit in context.heads.units)


def loss_meaning(label: Label, context: Context) -> Meaning:
    """The head says what is lost, as a rule, and the caption in what length of pipe."""
    lost, run = loss_units(label.text)
    if not (lost and run):
        if whole := _whole_unit(label, lost, run, context):
            return Meaning("friction_slope", whole)
        lost, run = lost or _lost_by_caption(context), run or _run_around(context)
    if lost and run:
        return Meaning("friction_slope", f"{lost}/{run}")
    if not lost and not run and label.has(_SLOPES) and not label.has(r"\bfall\b"):
        return Meaning("friction_slope", "m/m", _USUAL["friction_slope"][:2])
    return Meaning("friction_slope", None, _usual_loss_units(lost, run))


def _whole_unit(label: Label, lost: str | None, run: str | None, context: Context) -> str | None:
    """A unit of slope that is written out in the head, or else around it if the head has no part of one."""
    if own := label.unit_of("friction_slope"):
        # "Pounds per 100 feet" names its length of pipe alone in the way that "feet per 100 feet" does.
        is_of_pressure = lost and "/" in own and pressure_unit(label.text) and not is_in_pressure(own)
        return f"{lost}/{own.partition('/')[2]}" if is_of_pressure else own
    if lost or run or any(pressure_unit(each.text) for each in context.around):
        return None
    units = (each.unit_of("friction_slope") for each in (*context.around, context.heads) if each.has(_FALLS))
    return next(filter(None, units), None)


def _lost_by_caption(context: Context) -> str | None:
    return next(filter(None, (loss_units(each.text)[0] for each in context.around if each.has(_FALLS))), None)


def _run_around(context: Context) -> str | None:
    return next(filter(None, (loss_units(each.text)[1] for each in (*context.around, context.heads))), None)


def _usual_loss_units(lost: str | None, run: str | None) -> tuple[str, ...]:
    """What is not said is taken to be in the system of what is."""
    is_metric = lost in ("m", "Pa", "kPa", "MPa", "mbar", "bar", "ksc") or (not lost and (run or "").endswith("m"))
    usual_losts, usual_runs = _METRIC_LOSSES if is_metric else _US_LOSSES
    losts, runs = [lost] if lost else usual_losts, [run] if run else usual_runs
    return tuple(f"{each}/{length}" for each in losts for length in runs)


def with_unit(quantity: str, label: Label, context: Context) -> Meaning:
    """Its own unit; or the one that the caption gives that quantity; or none, with the usual ones to be tried."""
    if quantity not in DIMENSIONS:
        return Meaning(quantity)
    unit = _own_unit(quantity, label) or _caption_unit(quantity, label, context)
    if unit in _IMPERIAL:
        if context.has(r"\bimp(?:erial)?\b") and not label.has(r"\bu ?s\b|united states"):
            return Meaning(quantity, _IMPERIAL[unit])
        return Meaning(quantity, unit, () if context.has(r"\bu ?s\b|united states") else (_IMPERIAL[unit],))
    return Meaning(quantity, unit, () if unit else _USUAL.get(quantity, ()))


def _own_unit(quantity: str, label: Label) -> str | None:
    if quantity == "pressure":
        return pressure_unit(label.text)
    if quantity == "velocity" and not label.has(r"\b(?:min\w*|hour|hr)\b"):
        # "Velocity in feet" is a second's.
        length = next((unit for unit in label.units if unit in ("ft", "m")), None)
        return label.unit_of(quantity) or (length and f"{length}/s")
    return label.unit_of(quantity)


def _caption_unit(quantity: str, label: Label, context: Context) -> str | None:
    for caption in context.around:
        if DIMENSIONS[quantity] not in ("length", "area", "pressure"):
            unit = caption.unit_of(quantity)
            # "Gallons" over a column, and "per minute" in the caption.
            time = re.search(r"per (?:min|sec|hour|day)\w*", caption.text)
            unit = unit or (read_label(f"{label.text} {time[0]}").unit_of(quantity) if time else None)
        elif (place := place_of_quantity(quantity, caption.text)) is not None:
            unit = _own_unit(quantity, read_label(" ".join(caption.text[place:].split()[:6])))
        else:
            unit = None
        if unit:
            return unit
    return None


def by_caption(context: Context, taken: set[str | None]) -> list[Meaning]:
    """The quantities that the caption speaks of and no head has, in its order."""
    found: dict[str, Meaning] = {}
    for caption in context.around:
        for quantity in (each for each in _spoken_of(caption) if each not in taken):
            blank = read_label("")
            if quantity != "friction_slope":
                found.setdefault(quantity, with_unit(quantity, blank, context))
            elif is_about_pipes(context) or caption.unit_of(quantity) not in (None, "%"):
                found.setdefault(quantity, loss_meaning(blank, context))
    return list(found.values())


def _spoken_of(caption: Label) -> list[str]:
    """Those that it names, in its order, and then those of which it has only a unit."""
    places = {quantity: place_of_quantity(quantity, caption.text) for quantity in _IN_CAPTIONS}
    if caption.has(r"\bvalues? of c\b") and caption.has("kutter|chezy|bazin|manning"):
        places["chezy_c"] = 0
    named = {quantity: place for quantity, place in places.items() if place is not None}
    by_unit = [quantity for quantity in _IN_CAPTIONS if quantity not in named and caption.unit_of(quantity)]
    return [*sorted(named, key=named.__getitem__), *by_unit]
