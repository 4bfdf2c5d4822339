"""What the words of a head or a caption say of quantities, units and stated values."""

import re
from typing import NamedTuple

from ..figures import parse_figure
from ..formulas.spelling import find_units, simplified
from ..formulas.units import UNITS
from ..layout.wording import plain

#: The dimension of each quantity that is looked for.
DIMENSIONS = {
    "flow": "flow",
    "velocity": "velocity",
    "friction_slope": "slope",
    "velocity_head": "length",
    "diameter": "length",
    "area": "area",
}

_QUANTITIES = {
    "velocity_head": r"vel(?:ocity)? h(?:ea)?d|hv|vh|v2 ?/ ?2 ?g",
    "other": r"reynolds|re|weight|volume|power|outside|od|o d|wall|thickness|friction factor",
    "friction_slope": r"loss(?:es)?|headloss|friction|slopes?|grades?|gradient|fall|drop|hf|hl",
    "velocity": r"vel(?:ocity|ocities)?|speed",
    "flow": r"flows?(?:rate)?|discharges?|capacity|delivery|quantity|gallons",
    "area": r"area",
    "coefficient": r"coef(?:ficient)?|roughness|c (?:factor|value)|manning s? ?n",
    "diameter": r"dia(?:m(?:eters?)?)?|bore|sizes?|id|i d|nominal|dn|nps",
}
_LETTERS = {"q": "flow", "v": "velocity", "d": "diameter", "a": "area", **dict.fromkeys("hsij", "friction_slope")}
_LETTERS |= dict.fromkeys(("c", "n", "cs"), "coefficient")
_NUMBER = re.compile(r"(?<![\d.])(?<![a-z])(?:(?:\d+[ -])?\d+/\d+|\d+(?:\.\d+)?(?:e-\d+)?|\.\d+)")
_INSIDE = re.compile(r"\b(?:inside|internal|inner|actual|bore|id|i d)\b")


class Label(NamedTuple):
    #: One of `DIMENSIONS`, "coefficient" or "other".
    quantity: str | None
    units: tuple[str, ...]
    numbers: tuple[float, ...]
    text: str

    def unit_of(self, quantity: str) -> str | None:
        return next((unit for unit in self.units if UNITS[unit].dimension == DIMENSIONS.get(quantity)), None)

    @property
    def is_inside(self) -> bool:
        return bool(_INSIDE.search(self.text))


def read_label(text: str) -> Label:
    """What a head says. A unit that only one quantity has outranks its words.

    >>> read_label('Head loss, feet per 100 ft, 2" pipe')[:3]
    ('friction_slope', ('ft/100ft', 'in'), (2.0,))
    """
    whole = simplified(plain(text[:2000]))
    units, rest = find_units(whole)
    dimensions = {UNITS[unit].dimension.replace("pressure", "slope") for unit in units} - {"length"}
    by_unit = [quantity for quantity, dimension in DIMENSIONS.items() if dimension in dimensions]
    by_word = [quantity for quantity, words in _QUANTITIES.items() if re.search(rf"\b(?:{words})\b", whole)]
    by_letter = [_LETTERS[word] for word in re.findall(r"[a-z]+", rest) if word in _LETTERS]
    both = [quantity for quantity in by_word if quantity in by_unit]
    quantity = next(iter(both + by_unit + by_word + by_letter), None)
    rest = re.sub(r"v2 ?/ ?2 ?g|(?:sch(?:edule)?|table|class|sdr|sheet|page) ?\d+", " ", rest)
    numbers = (_value(number) for number in _NUMBER.findall(re.sub(r"(?<=[a-df-z])(?=\d)", " ", rest)))
    return Label(quantity, units, tuple(number for number in numbers if number > 0), whole)


def _value(text: str) -> float:
    figure = parse_figure(text)
    return figure.value if figure else float(text) if "e" in text else 0.0


def stated_value(names: str, text: str) -> float | None:
    """The figure that follows one of these names in simplified text.

    >>> stated_value("c", "hazen williams c factor of 150")
    150.0
    """
    found = re.search(rf"(?<![a-z])(?:{names})(?: ?(?:factor|value|coefficient|of|is|=))* ?(\d*\.?\d+(?:e-\d+)?)", text)
    return float(found[1]) if found else None
