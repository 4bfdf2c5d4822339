"""What the words of a head or a caption say of quantities, units and stated values."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..figures import parse_figure
from .spelling import KSC, find_units, simplified
from .units import UNITS

#: The dimension of each quantity that has one.
DIMENSIONS = {
    "flow": "flow",
    "velocity": "velocity",
    "friction_slope": "slope",
    "area": "area",
    "pressure": "pressure",
    "weir_discharge": "flow per length",
    **dict.fromkeys(("velocity_head", "head", "diameter", "nominal_size", "nozzle_diameter"), "length"),
    **dict.fromkeys(("hydraulic_radius", "length", "weir_length", "weir_height"), "length"),
}
#: For a head that names something of its own, which no law here knows.
OTHER = "other"

# The first that matches decides, so the narrower names come first.
_QUANTITIES = {
    "velocity_head": r"vel(?:ocity|oc)? h(?:ea)?d|hv|vh|v2 ?/ ?2 ?g"
    r"|head\b.{0,30}\b(?:produce|due to|generate) (?:the )?vel\w*",
    "reynolds_number": r"reynolds?|^re$",
    "relative_roughness": r"relative roughness|^[eεk]s? ?/ ?d",
    "friction_factor": r"friction (?:factor|coef\w*)|coef\w* of friction|zeta",
    "depth_ratio": r"^[dyh] ?/ ?d$|(?:proportional|relative) depth|ratio of depth",
    "area_ratio": r"^a ?/ ?(?:a\w*|d2)$|(?:proportional|relative) area",
    "radius_ratio": r"^r ?/ ?[rd]\w*$|(?:proportional|relative) (?:hydraulic )?radius",
    "velocity_ratio": r"^v ?/ ?v\w*$|(?:proportional|relative) velocity",
    "flow_ratio": r"^q ?/ ?q\w*$|(?:proportional|relative) (?:discharge|flow)",
    "hydraulic_radius": r"hydraulic (?:mean )?(?:radius|depth)|mean (?:depth|radius)",
    "chezy_c": r"chezy s? ?(?:c|coef\w*)",
    "coefficient": r"coef\w*|roughness|[cn] (?:factor|value)s?|values? of [cn]|(?:manning|kutter) s? ?n",
    OTHER: r"weight|volume|(?:horse ?)?power|h p|outside|external|od|o d|wall|thickness|price|cost|temp\w*|revolutions"
    r"|strokes?|time|cylinders?|plungers?|flanges?|bolts?|contents|distance|vertical|equivalent length|circumference"
    r"|ratios?\b.{0,30}\bdia\w*|gal(?:l|lon)?s? ?(?:per|/) ?(?:lin\w* )?(?:ft|foot)",
    "friction_slope": r"loss(?:es)?|lost|headloss|friction(?:al)?|slopes?"
    r"|grades?|gradients?|inclination|fall|drop|hf|hl",
    "velocity": r"vel(?:oc|ocity|ocities|y)?|speed",
    "flow": r"(?<!depth of )(?<!area of )flows?(?:rate)?(?! area| depth)"
    r"|discharge[sd]?|disch|capacity|deliver(?:y|ed)|quantity|gal(?:l|lon)?s?",
    "area": r"area",
    "nozzle_diameter": r"(?:size|diam\w*|dia|bore)\b.{0,20}\b(?:nozzle|orifice|jet|tip)s?"
    r"|(?:nozzle|orifice|tip)s? (?:size|dia\w*)",
    "pressure": r"press(?:ures?)?",
    "diameter": r"dia(?:m(?:eters?)?)?s?|bore|sizes?|id|i d|nom(?:inal)?|dn|nps|(?:act|nom) d",
    "weir_height": r"height of (?:the )?weir|weir height",
    "weir_length": r"(?:length|width) of (?:the )?(?:weir|crest|notch|throat)|(?:weir|crest|throat) (?:length|width)",
    "head": r"heads?|depths?|ga[u]?ge height",
    "length": r"lengths?",
}
_PATTERNS = {quantity: re.compile(rf"(?:^|\b)(?:{words})(?:\b|$)") for quantity, words in _QUANTITIES.items()}
_NUMBER = re.compile(r"(?<![\d.])(?<![a-z])(?:(?:\d+[ -])?\d+/\d+|-?\d+(?:\.\d+)?(?:e-?\d+)?|-?\.\d+)")
_NO_MEASURE = re.compile(r"v2 ?/ ?2 ?g|\b(?:sch(?:ed|edule)?|table|class|sdr|sheet|page|no|fig|type) ?\d+")
_PRESSURES = {"psi": r"psig?|pounds?|lbs?|per sq(?:uare)? in(?:ch)?", "kPa": "kpa", "bar": "bars?", "Pa": "pa"}
_PRESSURES |= {"MPa": "mpa", "mbar": "mbar|hpa", "ksc": KSC}
_COUNTS = {"ten": "10", "fifty": "50", "hundred": "100", "thousand": "1000"}
_RUN = (
    r"(?:one )?(10|50|100|1000|ten|fifty|hundred|thousand)?[ -]?"
    r"(ft|feet|foot|yards?|yds?|rods?|miles?|km|kilomet\w+|m|met(?:er|re)s?)\b"
)
_RUNS = re.compile(
    rf"(?:/ ?|\b(?:per|each|every) |\b(?:in|for|of|over) (?=1|5|one )){_RUN}(?! (?:of )?head)"
    rf"|\b{_RUN} (?:long|lengths?|of (?:\S+ ){{0,5}}?(?:pipe|hose|tub))"
)
_NOT_A_FALL = r"(?! ?(?:per|/|to the) ?(?:ft|foot)\b)"
_RUN_UNITS = {"f": "ft", "y": "yd", "r": "rod", "k": "km"}


class Label(NamedTuple):
    #: One of those in `_QUANTITIES`, if its words or its unit name any.
    quantity: str | None
    units: tuple[str, ...]
    #: The figures in it that are no part of a unit.
    numbers: tuple[float, ...]
    #: As `simplified` gives it.
    text: str

    def unit_of(self, quantity: str) -> str | None:
        return next((unit for unit in self.units if UNITS[unit].dimension == DIMENSIONS.get(quantity)), None)

    def has(self, words: str) -> bool:
        return re.search(words, self.text) is not None


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label:
    """What a head says. A unit that only one quantity has outranks its words.

    >>> read_label('Head loss, feet per 100 ft, 2" pipe')[:3]
    ('friction_slope', ('ft/100ft', 'in'), (2.0,))
    """
    whole = simplified(text)
    units, rest = find_units(whole)
    dimensions = {UNITS[unit].dimension for unit in units if unit != "%"}
    by_unit = [quantity for quantity in ("flow", "velocity", "friction_slope") if DIMENSIONS[quantity] in dimensions]
    by_word = quantities_in(whole)
    both = [quantity for quantity in by_word if quantity in by_unit]
    first = [quantity for quantity in by_word[:1] if quantity in (OTHER, "velocity_head") and "flow" not in by_unit]
    by_pressure = ["pressure"] if "pressure" in dimensions else []
    rest = re.sub(r"(?<=[a-df-z])(?=\d)", " ", _NO_MEASURE.sub(" ", rest))
    numbers = tuple(value for number in _NUMBER.findall(rest) if (value := _value(number)) is not None)
    return Label(next(iter(first + both + by_unit + by_word + by_pressure), None), units, numbers, whole)


def quantities_in(text: str) -> list[str]:
    """All that simplified text names."""
    return [quantity for quantity, pattern in _PATTERNS.items() if pattern.search(text)]


def place_of_quantity(quantity: str, text: str) -> int | None:
    found = _PATTERNS[quantity].search(text)
    return found.start() if found else None


def names_a_quantity(text: str) -> bool:
    """Whether a label at the left of a line is that of a quantity, and not of a thing or a month."""
    label = read_label(text)
    return bool(label.quantity or label.units) or "=" in text or label.has(r"\b(?:ratio|height|angle|value|lbs?)\b")


def _value(text: str) -> float | None:
    figure = parse_figure(text)
    return figure.value if figure else float(text) if "e" in text else None


def stated_value(names: str, text: str) -> float | None:
    """The figure that follows one of these names in simplified text.

    >>> stated_value("c", "hazen williams c factor of 150")
    150.0
    """
    linking = r"(?: ?(?:factor|value|coefficient|of|is|equals?|=))*"
    found = re.search(rf"(?<![a-z/])(?:{names}){linking} ?(\d*\.?\d+(?:e-\d+)?)(?![\d/])", text)
    return float(found[1]) if found else None


def pressure_unit(text: str) -> str | None:
    """Old heads say only "pounds"."""
    return next((unit for unit, words in _PRESSURES.items() if re.search(rf"\b(?:{words})\b", text)), None)


def loss_units(text: str) -> tuple[str | None, str | None]:
    """What a loss is measured in, and the length of pipe that it is lost in, as far as simplified text says.

    >>> loss_units("friction loss in pounds pressure for each 100 feet of length")
    ('psi', '100ft')
    """
    run = None
    if found := _RUNS.search(text):
        count, word = found[1] or found[3] or "", found[2] or found[4]
        length = "mile" if word.startswith("mile") else _RUN_UNITS.get(word[0], "m")
        run = f"{_COUNTS.get(count, count)}{length}".replace("1000m", "km")
        text = f"{text[: found.start()]} {text[found.end() :]}"
    text = re.sub(
        r"[\d/.-]+[ -]?(?:inch(?:es)?|in|mm)\b|\b(?:diam\w*|size|bore)s? in \w+|\bft per sec\w*|feet per sec\w*",
        " ",
        text,
    )
    lengths = [unit for unit in find_units(text)[0] if UNITS[unit].dimension == "length"]
    lost = pressure_unit(text) or next((unit for unit in ("ft", "m", "in", "mm", "cm") if unit in lengths), None)
    return lost, run if f"m/{run}" in UNITS else None


def sizes_in(text: str) -> list[tuple[float, str | None]]:
    """The figures that stand before a unit of pipe size, or after a word for it, each with its unit.

    >>> sizes_in("1-1/4 inch pipe inside diameter 1.38 in")
    [(1.25, 'in'), (1.38, 'in')]
    """
    number, unit = (
        r"(?<![\d./])((?:\d+[ -])?\d+/\d+|\d*\.?\d+)",
        r"[ -]?(in|ins|inch|inches|mm|millimet\w+|cm|ft|feet|foot|m)\b",
    )
    named = (
        rf"\b(?:dia(?:m|meter)?|i ?d|d|bore|dn|nps|size)(?: ?(?:of|=|is|in|inch|inches|mm|pipe))* ?{number}(?:{unit})?"
    )
    found = {match.start(1): match for match in re.finditer(named, text)}
    for match in re.finditer(number + unit + _NOT_A_FALL, text):
        is_small_unit = match[2][0] in "i" or match[2][:2] in ("mm", "mi")
        if is_small_unit or re.match(r" (?:dia|pipe|main|sewer|conduit)", text[match.end() :]):
            found.setdefault(match.start(1), match)
    sizes = []
    for _, match in sorted(found.items()):
        said = find_units(f"1 {match[2]}")[0] if match[2] else find_units(match[0])[0]
        if size := _value(match[1]):
            sizes.append((size, said[0] if said else None))
    return sizes
