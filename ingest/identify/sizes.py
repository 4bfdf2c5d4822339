"""Which pipe a table is for: the size that the page gives it, and the bores that this may stand for."""

import re
from collections.abc import Iterator, Sequence
from itertools import filterfalse

import numpy as np

from ..fitting.constants import STATED, USUAL, Offer
from ..formulas import Array
from ..formulas.bores import COMMON_BORES, COMMON_STANDARDS, STANDARDS, Standard
from ..formulas.law import Constant
from ..formulas.spelling import simplified
from ..formulas.units import conversion
from ..formulas.wording import read_label, sizes_in
from .context import Context
from .draft import Draft, Variable
from .meanings import is_about_pipes

#: A bore lies between these shares of the size by which its pipe is named.
NARROWEST, WIDEST = 0.72, 1.4
#: A bore within this share of the stated size is that size, worked with a rounded π or gallon.
SAME_BORE = 0.002
#: No pipe is outside these, in inches.
SMALLEST, LARGEST = 0.02, 400.0
#: A metric size with no unit is in metres if it is under this.
WIDEST_IN_METRES = 5
#: No tube's wall is thicker than this share of its outside diameter.
THICKEST_WALL = 0.25

_TUBE = r"(?<![\d.])(\d+(?:\.\d+)?) ?(?:mm ?)?x ?(\d+(?:\.\d+)?) ?mm\b"
_ROUGHNESS = r"\b(?:ks?|e|ε|roughness)(?: ?(?:=|of|is))* ?\d*\.?\d+ ?(?:mm|in|inch|ft)\b"
_SIZE_AT_THE_END = r"(?:(?:\d+[ -])?\d+/\d+|\d*\.?\d+)[ -]?(?:in|inch|mm) $"
_INSIDE = r"\b(?:inside|internal|inner|actual|act|bore|id|i d)\b"
#: Kinds of pipe whose size is their bore, and kinds whose size is their outside diameter.
_SIZED_BY_BORE = (
    r"\b(?:cast iron|concrete|hoses?|sewers?|clay|vitrified|culverts?|drains?|tiles?|wood(?:en)?|staves?|riveted|lead"
    r"|en (?:545|598|1916))\b"
)
_SIZED_BY_OUTSIDE = (
    r"\b(?:[hml]d ?pe|pe ?\d*|pex|[uc]?pvc|pp ?r?|poly\w+|plastic|sdr ?\d*|copper|cu(?! (?:ft|feet|foot|m|met))|od|o d"
    r"|outside|outer|external)\b"
)
_NOMINAL = r"\b(?:nom(?:inal)?|size|dn|nps)\b"


def stated_size(draft: Draft, context: Context) -> Variable | None:
    """Give the draft the diameter that its heads or its caption state, and the bores that this may stand for."""
    stated = _choose_among(draft) or _from_words(draft, context)
    if stated is not None:
        stated.unit = stated.unit or likely_unit(draft, stated.values)
        draft.bore_is_stated = re.search(_INSIDE, simplified(stated.head)) is not None
        stated.is_assumed = not draft.bore_is_stated
        draft.bores = [] if stated.is_per_row else _offers(stated, context, draft.bore_is_stated)
    return stated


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
    heads = [each.columns[0].head for each in (*losses, *speeds, *flows) if each.columns and not each.across]
    texts = [*map(simplified, heads), *(label.text for label in context.captions)]
    _add_nozzle(draft, list(filter(_is_of_nozzle, texts)))
    if is_about_pipes(context) or losses or (flows and speeds):
        return _pipe_size(draft, list(filterfalse(_is_of_nozzle, texts)))
    return None


def _is_of_nozzle(text: str) -> bool:
    return bool(re.search("nozzle|orifice", text)) and not re.search("hose|pipe", text)


def _add_nozzle(draft: Draft, texts: Sequence[str]) -> None:
    nozzle = next((sizes[0] for sizes in map(sizes_in, texts) if sizes), None)
    if nozzle and not draft.with_quantity("nozzle_diameter"):
        draft.add_parameter("nozzle", np.array([nozzle[0]]), quantity="nozzle_diameter", unit=nozzle[1] or "in")


def _pipe_size(draft: Draft, texts: Sequence[str]) -> Variable | None:
    """A stated bore comes first, and any other size then names the pipe."""
    texts = [re.sub(_ROUGHNESS, " ", text) for text in texts]
    if inside := next(filter(sizes_in, map(_from_the_bore, texts)), None):
        bore = sizes_in(inside)[0]
        size = draft.add_parameter("d", np.array([bore[0]]), quantity="diameter", unit=bore[1], head=inside[:40])
        firsts = (sizes[0] for sizes in map(sizes_in, texts) if sizes)
        if named := next((first for first in firsts if first != bore and first[1]), None):
            draft.add_parameter("size", np.array([named[0]]), quantity="nominal_size", unit=named[1])
        return size
    if tube := next(filter(None, map(_outside_and_wall, texts)), None):
        outside, wall = tube
        draft.remarks.append(f"The bore was taken as {outside:g} mm less two walls of {wall:g} mm.")
        draft.add_parameter("size", np.array([outside]), quantity="nominal_size", unit="mm")
        return draft.add_parameter("d", np.array([outside - 2 * wall]), quantity="diameter", unit="mm", head="inside")
    for text in texts:
        sizes, is_range = sizes_in(text), re.search(r"\d (?:inch )?to \d", text)
        if sizes and len({value for value, _ in sizes}) <= 2 and not is_range:
            return draft.add_parameter("d", np.array([sizes[0][0]]), quantity="diameter", unit=sizes[0][1])
    return None


def _from_the_bore(text: str) -> str:
    """From the word for it; or from the size just before that word, as in "26 mm bore", if none comes just after."""
    word = re.search(_INSIDE, text)
    if word is None:
        return ""
    before = re.search(_SIZE_AT_THE_END, text[: word.start()])
    is_followed = re.match(r"(?: (?:dia\w*|of|is|=))* ?=? ?\.?\d", text[word.end() :])
    return text[before.start() if before and not is_followed else word.start() :]


def _outside_and_wall(text: str) -> tuple[float, float] | None:
    """A metric tube is named by both, as in "63 x 5.8 mm"."""
    tubes = {(float(outside), float(wall)) for outside, wall in re.findall(_TUBE, text)}
    if len(tubes) != 1:
        return None
    outside, wall = tubes.pop()
    return (outside, wall) if wall < THICKEST_WALL * outside else None


def likely_unit(draft: Draft, sizes: Array | None = None) -> str:
    is_metric = any(
        (each.unit or "").startswith(("m", "L/", "kPa", "bar")) and each.unit != "m/m" for each in draft.columns
    )
    if not is_metric:
        return "in"
    return "m" if sizes is not None and np.nanmax(sizes) < WIDEST_IN_METRES else "mm"


def named_standard(unit: str | None, context: Context) -> Standard | None:
    """For sizes in this unit. A page that names several does not say which size is of which."""
    named = [each for each in STANDARDS.values() if context.has(each.words)]
    named = [each for each in named if each.unit == unit] or [each for each in named if not each.arguments]
    return named[0] if len(named) == 1 else None


def sized_by(context: Context) -> str | None:
    """What the size of this kind of pipe measures, if the page says what kind it is."""
    if context.has(_SIZED_BY_OUTSIDE):
        return "outside"
    return "bore" if context.has(_SIZED_BY_BORE) else None


def standard_bores(size: Variable, context: Context) -> Iterator[tuple[Standard, bool, Array]]:
    """The standards that may have these sizes, the named ones first: whether each is named, and its bores."""
    named = [each for each in STANDARDS.values() if context.has(each.words)]
    for standard in dict.fromkeys((*named, *COMMON_STANDARDS)):
        bores = standard.bores(size.values, size.unit)
        if np.mean(np.isnan(bores) & ~np.isnan(size.values)) < 0.3:
            yield standard, standard in named, np.round(bores, 4)


def _offers(size: Variable, context: Context, is_bore: bool) -> list[Offer]:
    standards = [] if is_bore else list(standard_bores(size, context))
    named = [Offer(bores, STATED) for _, is_named, bores in standards if is_named]
    return [
        *named,
        Offer(size.values, STATED),
        *(Offer(bores, USUAL) for _, is_named, bores in standards if not is_named),
    ]


def bore_constant(size: Variable, per_group: bool, near_stated: bool) -> Constant:
    scale = conversion("in", size.unit or "in")
    usual = tuple(round(bore * scale, 4) for bore in COMMON_BORES)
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
    size.is_assumed |= sizes is None or not np.allclose(bores, sizes, rtol=1e-4, equal_nan=True)
    size.values, size.is_guess, size.across = bores, False, size.across or len(bores) > 1
    draft.bores = []


def name_standard(draft: Draft, size: Variable, standard: Standard) -> None:
    size.quantity, size.name, size.is_assumed = "nominal_size", draft.free_name("size"), False
    draft.add_worked("d", standard.formula(size.name), "diameter", standard.unit).is_assumed = True


def standards_of_column(size: Variable, context: Context) -> list[tuple[Standard, bool]]:
    """Those whose formula can be given the column as it stands, each with whether the page names it."""
    return [(each, is_named) for each, is_named, _ in standard_bores(size, context) if each.unit == size.unit]


def by_words_alone(draft: Draft, stated: Variable | None, context: Context) -> None:
    if stated is None or draft.bore_is_stated or not stated.columns:
        return
    if standard := next((each for each, is_named in standards_of_column(stated, context) if is_named), None):
        name_standard(draft, stated, standard)
