"""Which pipe a table is for: the size that the page gives it, and the bore that its figures follow."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ..fitting.constants import STATED, USUAL, Offer
from ..formulas import Array
from ..formulas.bores import EVERY_BORE, STANDARDS, nominal_inches
from ..formulas.law import Constant
from ..formulas.spelling import simplified
from ..formulas.units import conversion
from ..formulas.wording import read_label, sizes_in
from ..series.likeness import is_scanned
from .context import Context
from .draft import Draft, Variable
from .meanings import is_about_pipes
from .terms import Formula
from .trial import Trial

#: A bore lies between these shares of the size by which its pipe is named.
NARROWEST, WIDEST = 0.72, 1.4
#: A bore within this share of the stated size is that size, worked with a rounded π or gallon.
SAME_BORE = 0.002
#: No pipe is outside these, in inches.
SMALLEST, LARGEST = 0.02, 400.0

_INSIDE = r"\b(?:inside|internal|inner|actual|act|bore|id|i d)\b"
_NOMINAL = r"\b(?:nom(?:inal)?|size|dn|nps)\b"


def find_size(draft: Draft, context: Context) -> None:
    """Give the draft its diameter, and settle it by continuity if the table has both flows and velocities."""
    stated = _choose_among(draft) or _from_words(draft, context)
    flows, speeds = draft.with_quantity("flow"), draft.with_quantity("velocity")
    if stated is not None and stated.unit is None:
        stated.unit = _likely_unit(stated.values, draft)
    if stated is not None:
        draft.bore_is_stated = re.search(_INSIDE, simplified(stated.head)) is not None
        draft.bores = [] if stated.is_per_row else _offers(stated, context, draft.bore_is_stated)
    if not (flows and speeds and _by_continuity(draft, stated, flows[0], speeds[0], context)):
        _by_words_alone(draft, stated, context)
    if not draft.with_quantity("diameter") and (flows or speeds) and draft.with_quantity("friction_slope"):
        # A stated coefficient may still fix it.
        draft.add_parameter("d", np.array([np.nan]), quantity="diameter", unit=_likely_unit(np.array([9.0]), draft))


def _choose_among(draft: Draft) -> Variable | None:
    """Of two sizes for one pipe, one is its bore and the other its name."""
    sizes = [each for each in draft.with_quantity("diameter") if each.is_known or (each.columns and not each.across)]
    if not any(draft.with_quantity(quantity) for quantity in ("flow", "velocity", "friction_slope")):
        # Nothing flows, so the others are further dimensions, and the first alone is given.
        for size in sizes[1:]:
            size.quantity = None
        sizes = sizes[:1]
    if not sizes:
        return None

    def is_bore(size: Variable) -> tuple[bool, bool, float]:
        label = read_label(size.head)
        return (
            label.has(_INSIDE) and not label.has(_NOMINAL),
            not label.has(r"\bnom"),
            float(np.nanmean(size.values * 8 % 1 != 0)),
        )

    bore = max(sizes, key=is_bore)
    for size in sizes:
        size.is_known = True
        if size is not bore:
            size.quantity, size.name = "nominal_size", draft.free_name("size")
            bore.unit = bore.unit or size.unit
            bore.head += " inside"
    if not draft.named("d"):
        bore.name = "d"
    return bore


def _from_words(draft: Draft, context: Context) -> Variable | None:
    """From the head of the loss or the velocity, or else from the caption."""
    losses, speeds, flows = (draft.with_quantity(each) for each in ("friction_slope", "velocity", "flow"))
    if not (losses or speeds or flows):
        return None
    texts = [
        simplified(each.columns[0].head) for each in (*losses, *speeds, *flows) if each.columns and not each.across
    ]
    texts += [label.text for label in context.captions]
    of_nozzles = [text for text in texts if re.search("nozzle|orifice", text) and not re.search("hose|pipe", text)]
    nozzle = next((sizes[0] for sizes in map(sizes_in, of_nozzles) if sizes), None)
    if nozzle and not draft.with_quantity("nozzle_diameter"):
        draft.add_parameter("nozzle", np.array([nozzle[0]]), quantity="nozzle_diameter", unit=nozzle[1] or "in")
    if is_about_pipes(context) or losses or (flows and speeds):
        return _pipe_size(draft, [text for text in texts if text not in of_nozzles])
    return None


def _pipe_size(draft: Draft, texts: Sequence[str]) -> Variable | None:
    """A stated bore comes first, and any other size then names the pipe."""
    after_inside = [text[found.start() :] for text in texts if (found := re.search(_INSIDE, text))]
    if inside := next(filter(sizes_in, after_inside), None):
        bore = sizes_in(inside)[0]
        size = draft.add_parameter("d", np.array([bore[0]]), quantity="diameter", unit=bore[1], head=inside[:40])
        firsts = (sizes[0] for sizes in map(sizes_in, texts) if sizes)
        if named := next((first for first in firsts if first != bore and first[1]), None):
            draft.add_parameter("size", np.array([named[0]]), quantity="nominal_size", unit=named[1])
        return size
    for text in texts:
        sizes, is_range = sizes_in(text), re.search(r"\d (?:inch )?to \d", text)
        if sizes and len({value for value, _ in sizes}) <= 2 and not is_range:
            return draft.add_parameter("d", np.array([sizes[0][0]]), quantity="diameter", unit=sizes[0][1])
    return None


def _likely_unit(values: Array, draft: Draft) -> str:
    is_metric = any(
        (each.unit or "").startswith(("m", "L/", "kPa", "bar")) and each.unit != "m/m" for each in draft.columns
    )
    return "in" if not is_metric else "m" if np.nanmax(values) < 5 else "mm"


def _standard_bores(size: Variable, context: Context) -> Iterator[tuple[str, bool, Array]]:
    """For each standard that has these sizes: its function, whether the page names it, and the bores."""
    inches = size.values if size.unit == "in" else nominal_inches(size.values) if size.unit == "mm" else None
    if inches is None:
        return
    for words, bore_of in STANDARDS.items():
        bores = bore_of(inches) * conversion("in", size.unit or "in")
        if np.mean(np.isnan(bores) & ~np.isnan(size.values)) < 0.3:
            yield bore_of.__name__, context.has(words), np.round(bores, 4)


def _offers(size: Variable, context: Context, is_bore: bool) -> list[Offer]:
    standards = [] if is_bore else list(_standard_bores(size, context))
    named = [Offer(bores, STATED) for _, is_named, bores in standards if is_named]
    return [
        *named,
        Offer(size.values, STATED),
        *(Offer(bores, USUAL) for _, is_named, bores in standards if not is_named),
    ]


def bore_constant(size: Variable, per_group: bool, near_stated: bool) -> Constant:
    scale = conversion("in", size.unit or "in")
    usual = tuple(round(bore * scale, 4) for bore in EVERY_BORE)
    if near_stated and not per_group:
        return Constant(size.name, NARROWEST * float(size.values[0]), WIDEST * float(size.values[0]), usual, size.unit)
    return Constant(size.name, SMALLEST * scale, LARGEST * scale, usual, size.unit, per_group=per_group)


def is_near(bores: Array, sizes: Array) -> bool:
    ratios = (bores / sizes)[~np.isnan(bores / sizes)]
    return len(ratios) > 0 and bool(np.mean((ratios > NARROWEST) & (ratios < WIDEST)) > 0.6)


def set_bore(draft: Draft, size: Variable, bores: Array, sizes: Array | None) -> None:
    """`sizes` are what the page calls the pipes. They are kept where the bores are otherwise."""
    if sizes is not None:
        bores = np.where(np.abs(bores / sizes - 1) < SAME_BORE, sizes, bores)
    if sizes is not None and not np.allclose(bores, sizes, rtol=1e-4, equal_nan=True) and is_near(bores, sizes):
        if not draft.with_quantity("nominal_size"):
            draft.add_parameter("size", sizes, quantity="nominal_size", unit=size.unit, across=size.across)
        headed = ", ".join(f"{each:g}" for each in sizes)
        draft.remarks.append(f"The size is headed {headed}, which is not the inside diameter that the figures follow.")
    size.values, size.is_guess, size.across = bores, False, size.across or len(bores) > 1
    draft.bores = []


def _by_continuity(draft: Draft, stated: Variable | None, flow: Variable, speed: Variable, context: Context) -> bool:
    """Whether Q = V A holds, with some bore and units that the page allows."""
    if stated is not None and stated.is_per_row:
        return _by_column(draft, stated, flow, speed, context)
    target, source = (
        (speed, flow)
        if speed.columns and (speed.across or not flow.across) and speed is not draft.argument
        else (flow, speed)
    )
    if not target.columns or (source.across and not target.across):
        return False
    size = stated or Variable(
        name=draft.free_name("d"),
        values=np.array([np.nan]),
        quantity="diameter",
        unit=_likely_unit(np.array([9.0]), draft),
        is_known=True,
    )
    per_group = (
        target.across
        and (size.across or stated is None)
        and not any(each.quantity for each in draft.parameters if each.across and each is not size)
    )
    found = []
    for units in _unit_pairs(flow, speed):
        trial = _continuity(
            draft,
            target,
            source,
            dict(zip((flow, speed), units, strict=True)),
            size,
            bore_constant(size, per_group, False),
        )
        trial.settle({size.name: draft.bores})
        bores, costs = trial.fit.values[size.name], trial.fit.costs[size.name]
        is_first = units == (flow.unit, speed.unit)
        is_pinned = bool(np.nanmean(costs) <= USUAL + 0.5 * is_first) and trial.evidence > 6
        fits_page = stated is not None and is_near(bores, stated.values) and (is_first or np.nanmean(costs) <= USUAL)
        is_free = stated is None or stated.is_guess or (is_scanned(target.columns[0]) and is_pinned)
        if trial.tolerance and (
            fits_page
            or (is_free and ((is_first and trial.evidence > 3 and not (flow.is_guess or speed.is_guess)) or is_pinned))
        ):
            found.append((not fits_page, float(np.nanmean(costs)) + (not is_first), units, bores))
            if is_first and (fits_page or stated is None) and (stated is None or np.nanmean(costs) <= USUAL):
                break
    if not found:
        return False
    _, _, (flow.unit, speed.unit), bores = min(found, key=lambda each: each[:2])
    for each in (flow, speed):
        each.other_units, each.is_guess = (), False
    if stated is None:
        draft.parameters.append(size)
    set_bore(draft, size, bores, stated.values if stated else None)
    return True


def _unit_pairs(flow: Variable, speed: Variable) -> Iterator[tuple[str, str]]:
    options = ([unit for unit in (each.unit, *each.other_units) if unit] for each in (flow, speed))
    for pair in product(*options):
        # With neither given, the two are of one system.
        if flow.unit or speed.unit or pair[0].startswith(("L", "m")) == pair[1].startswith("m"):
            yield pair[0], pair[1]


def _continuity(
    draft: Draft, target: Variable, source: Variable, units: dict[Variable, str], size: Variable, bore: Constant | str
) -> Trial:
    given, wanted = ("ft3/s", "ft/s") if source.quantity == "flow" else ("ft/s", "ft3/s")
    diameter = f"{conversion(size.unit or 'in', 'ft')!r} * {bore if isinstance(bore, str) else size.name}"
    moving = f"{conversion(units[source], given)!r} * {source.name}"
    text = f"{conversion(wanted, units[target])!r} * pipe_{target.quantity}({moving}, {diameter})"
    was_rounded = source.is_rounded
    source.keys["rounded"] = was_rounded or not source.is_known
    trial = Trial(draft, target, Formula(text, () if isinstance(bore, str) else (bore,)))
    source.keys["rounded"] = was_rounded
    return trial


def _by_column(draft: Draft, size: Variable, flow: Variable, speed: Variable, context: Context) -> bool:
    """A column of sizes holds the bores themselves, or names standard pipes."""
    target, source = (
        (speed, flow)
        if speed.columns and speed is not draft.argument and (speed.across or not flow.across)
        else (flow, speed)
    )
    standards = [name for name, _, _ in _standard_bores(size, context)] if size.unit == "in" else []
    for units, standard in product(_unit_pairs(flow, speed) if target.columns else (), (None, *standards)):
        bore = f"{standard}({size.name})" if standard else size.name
        if _continuity(draft, target, source, dict(zip((flow, speed), units, strict=True)), size, bore).tolerance:
            flow.unit, speed.unit = units
            for each in (flow, speed, size):
                each.other_units, each.is_guess = (), False
            if standard:
                _name_standard(draft, size, standard)
            draft.bore_is_stated = True
            return True
    return False


def _name_standard(draft: Draft, size: Variable, standard: str) -> None:
    size.quantity, size.name = "nominal_size", draft.free_name("size")
    draft.add_worked("d", f"{standard}({size.name})", "diameter", "in")


def _by_words_alone(draft: Draft, stated: Variable | None, context: Context) -> None:
    if stated is None or draft.bore_is_stated or not stated.columns or stated.unit != "in":
        return
    if standard := next((name for name, is_named, _ in _standard_bores(stated, context) if is_named), None):
        _name_standard(draft, stated, standard)
