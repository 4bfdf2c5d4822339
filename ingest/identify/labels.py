"""What the words of a head or a caption say of quantities, units and stated values."""

import re
import unicodedata
from typing import NamedTuple

from ingest.figures import parse_figure
from ingest.formulas.units import UNITS
from ingest.layout.wording import plain

#: The dimension of each quantity that is looked for.
DIMENSIONS = {
    "flow": "flow",
    "velocity": "velocity",
    "friction_slope": "slope",
    "velocity_head": "length",
    "diameter": "length",
    "area": "area",
}

_FT, _M = r"(?:ft|feet|foot)", r"(?:m|met(?:er|re)s?)"
_PER = r" ?(?:/|per|p) ?"
_SEC, _MIN, _HOUR, _DAY = r"s(?:ec(?:ond)?)?", r"min(?:ute)?", r"h(?:r|our)?", r"(?:d|day|24 h(?:ou)?rs)"
_GAL, _LITRE = r"(?:u ?s )?gal(?:lon)?s?", r"(?:l|lit(?:er|re)s?|dm3)"
_FT3, _M3 = rf"(?:ft3|cu(?:bic)? ?{_FT})", rf"(?:m3|cu(?:bic)? ?{_M})"
_PSI = rf"(?:psi|lbs?{_PER}(?:sq in|in2)|pounds per square inch)"
#: Words that may stand between what is lost and the length that it is lost in.
_OF = r"(?: [a-z]+){0,4}?"
# The first to match takes its words out of the text, so the longer names come first.
_UNITS = {
    "psi/1000ft": rf"{_PSI}{_OF}{_PER}1000 ?{_FT}?",
    "psi/100ft": rf"{_PSI}{_OF}{_PER}100 ?{_FT}?",
    "psi/ft": rf"{_PSI}{_OF}{_PER}{_FT}",
    "kPa/100m": rf"kpa{_OF}{_PER}100 ?{_M}?|mbar{_PER}{_M}",
    "bar/100m": rf"bar{_OF}{_PER}100 ?{_M}?",
    "kPa/m": rf"kpa{_PER}{_M}",
    "Pa/m": rf"pa{_PER}{_M}|kpa{_PER}km",
    "m/km": rf"(?:{_M}{_OF})?{_PER}(?:km|kilomet(?:er|re)|1000 ?{_M})|mm{_PER}{_M}|{_M}{_PER}1000|per mille",
    "m/100m": rf"(?:{_M}{_OF})?{_PER}100 ?{_M}|cm{_PER}{_M}|{_M}{_PER}100",
    "ft/1000ft": rf"(?:{_FT}{_OF})?(?:{_PER}| in )(?:1000|thousand) ?{_FT}?",
    "ft/100ft": rf"(?:{_FT}{_OF})?(?:{_PER}| in )(?:100|hundred) ?{_FT}?",
    "ft/mile": rf"(?:{_FT}{_OF})?{_PER}mi(?:le)?",
    "ft/ft": rf"{_FT}{_PER}{_FT}",
    "m/m": rf"{_M}{_PER}{_M}",
    "%": r"percent|per cent|pct",
    "Mgal/day": rf"mgd|(?:million |m){_GAL}{_PER}{_DAY}",
    "impgal/min": rf"igpm|imp(?:erial)? ?(?:gpm|{_GAL}{_PER}{_MIN})",
    "gal/min": rf"(?:us ?)?g ?p ?m|{_GAL}{_PER}{_MIN}",
    "gal/h": rf"gph|{_GAL}{_PER}{_HOUR}",
    "gal/day": rf"gpd|{_GAL}{_PER}{_DAY}",
    "ft3/s": rf"c ?f ?s|cusecs?|sec(?:ond)? {_FT}|{_FT3}(?:{_PER}| ){_SEC}",
    "ft3/min": rf"cfm|{_FT3}(?:{_PER}| ){_MIN}",
    "m3/s": rf"cumecs?|cms|{_M3}(?:{_PER}| ){_SEC}",
    "m3/h": rf"{_M3}(?:{_PER}| ){_HOUR}",
    "m3/day": rf"{_M3}(?:{_PER}| ){_DAY}",
    "L/s": rf"{_LITRE}(?:{_PER}| ){_SEC}",
    "L/min": rf"lpm|{_LITRE}(?:{_PER}| ){_MIN}",
    "L/h": rf"{_LITRE}(?:{_PER}| ){_HOUR}",
    "ft/s": rf"f ?p ?s|{_FT}(?:{_PER}| ){_SEC}",
    "ft/min": rf"fpm|{_FT}(?:{_PER}| ){_MIN}",
    "m/s": rf"{_M}(?:{_PER}| ){_SEC}",
    "ft2": rf"ft2|sq(?:uare)? {_FT}",
    "in2": r"in2|sq(?:uare)? in(?:ch(?:es)?)?",
    "m2": rf"m2|sq(?:uare)? {_M}",
    "cm2": "cm2",
    "mm2": "mm2",
    "mm": r"mm|millimet(?:er|re)s?|dn",
    "cm": "cm",
    "ft": _FT,
    "m": _M,
    "in": r"inch(?:es)?|ins?(?! +[a-z]{3})(?! *$(?<=loss in))",
    "psi": _PSI,
    "kPa": "kpa",
}
_PATTERNS = {unit: re.compile(rf"(?:(?<![a-z])|(?=[ /]))(?:{words})(?![a-z\d])") for unit, words in _UNITS.items()}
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


def simplified(text: str) -> str:
    """Lower case, with no punctuation but what figures and units need.

    >>> simplified('Loss (ft./1,000 ft.) in 1½" pipe')
    'loss ft /1000 ft in 1 1/2 inch pipe'
    """
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", plain(text[:2000].replace("_", " ")))
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).lower().replace("⁄", "/").replace("^", "")
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).replace("%", " percent ").replace("‰", " per mille ")
    text = re.sub(r"(?<=\d) ?['′]", " ft ", re.sub(r"(?<=\d) ?(?:[\"”]|'')", " inch ", text))
    return " ".join(re.sub(r"(?<!\d)-|-(?!\d)(?<!e-)|\.(?!\d)|(?<=[a-df-z])\.|[^\w./=ε-]", " ", text).split())


def read_label(text: str) -> Label:
    """What a head says. A unit that only one quantity has outranks its words.

    >>> read_label('Head loss, feet per 100 ft, 2" pipe')[:3]
    ('friction_slope', ('ft/100ft', 'in'), (2.0,))
    """
    whole = rest = simplified(text)
    units = []
    for unit, pattern in _PATTERNS.items():
        rest, found = pattern.subn(" ", rest)
        units += [unit] * bool(found)
    dimensions = {UNITS[unit].dimension.replace("pressure", "slope") for unit in units} - {"length"}
    by_unit = [quantity for quantity, dimension in DIMENSIONS.items() if dimension in dimensions]
    by_word = [quantity for quantity, words in _QUANTITIES.items() if re.search(rf"\b(?:{words})\b", whole)]
    by_letter = [_LETTERS[word] for word in re.findall(r"[a-z]+", rest) if word in _LETTERS]
    both = [quantity for quantity in by_word if quantity in by_unit]
    quantity = next(iter(both + by_unit + by_word + by_letter), None)
    rest = re.sub(r"v2 ?/ ?2 ?g|(?:sch(?:edule)?|table|class|sdr|sheet|page) ?\d+", " ", rest)
    numbers = (_value(number) for number in _NUMBER.findall(re.sub(r"(?<=[a-df-z])(?=\d)", " ", rest)))
    return Label(quantity, tuple(units), tuple(number for number in numbers if number > 0), whole)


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
