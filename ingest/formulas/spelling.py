"""Units as people write them: cfs, "cu. ft. per sec.", m³/h."""

import re
import unicodedata
from functools import lru_cache

_FT, _M = r"(?:ft|feet|foot)", r"(?:m|met(?:er|re)s?)"
_PER = r" ?(?:/|per|p) ?"
_SEC, _MIN, _HOUR = r"s(?:ec(?:ond)?)?", r"min(?:ute)?", r"h(?:r|our)?"
_DAY = r"(?:d|day|diem|(?:24|twenty[ -]?four) h(?:(?:ou)?rs?)?)"
_GAL, _LITRE = r"(?:u ?s )?gal(?:l|lon)?s?", r"(?:l|lts?|ltrs?|lit(?:er|re)?s?|dm3)"
_CUBIC = r"(?:cu(?:b|bic)? ?|c )"
_FT3, _M3 = rf"(?:ft3|{_CUBIC}{_FT})", rf"(?:m3|kl|{_CUBIC}{_M})"
_INCH = r"in(?:ch(?:es)?)?"
_CM = r"(?:cm|centimet(?:er|re)s?)"
KSC = rf"ksc|kgf?{_PER}(?:cm2|sq(?:uare)? {_CM})"
_PSI = rf"(?:psig?|(?:lbs?|pounds?){_PER}(?:sq(?:uare)? {_INCH}|in2))"
_MM_HEAD = r"mm(?: ?(?:h2o|w ?[cg]|(?:of )?water))?"
#: Words that may stand between what is lost and the length that it is lost in.
_OF = r"(?: [a-z]+){0,4}?"
#: And between a volume and its time: "gallons discharged per minute", "gallons in 24 hours".
_EACH = rf"(?:{_OF}(?:{_PER}| in | a )| )"
# The first to match takes its words out of the text, so the longer names come first.
_UNITS = {
    "psi/1000ft": rf"{_PSI}{_OF}{_PER}1000 ?{_FT}?",
    "psi/100ft": rf"{_PSI}{_OF}{_PER}100 ?{_FT}?",
    "psi/ft": rf"{_PSI}{_OF}{_PER}{_FT}",
    "kPa/100m": rf"kpa{_OF}{_PER}100 ?{_M}?",
    "mbar/m": rf"(?:mbar|hpa){_PER}{_M}",
    "bar/100m": rf"bar{_OF}{_PER}100 ?{_M}?",
    "kPa/m": rf"kpa{_PER}{_M}",
    "Pa/m": rf"pa{_PER}{_M}|kpa{_PER}km",
    "in/100ft": rf"inch(?:es)?(?:{_PER}| in )100 ?{_FT}|in{_PER}100 ?{_FT}",
    "in/ft": rf"{_INCH}{_PER}{_FT}",
    "m/km": rf"(?:{_M}{_OF})?{_PER}(?:km|kilomet(?:er|re)|1000 ?{_M})|{_MM_HEAD}{_PER}{_M}|{_M}{_PER}1000|per mille",
    "m/100m": rf"(?:{_M}{_OF})?{_PER}100 ?{_M}|cm{_PER}{_M}|{_M}{_PER}100",
    "ft/1000ft": rf"(?:{_FT}{_OF})?(?:{_PER}| in )(?:1000|thousand) ?{_FT}?",
    "ft/100ft": rf"(?:{_FT}{_OF})?(?:{_PER}| in )(?:100|hundred) ?{_FT}?",
    "ft/mile": rf"(?:{_FT}{_OF})?{_PER}mi(?:le)?",
    "ft/ft": rf"{_FT}{_PER}{_FT}",
    "m/m": rf"{_M}{_PER}{_M}",
    "%": r"percent|per cent|pct",
    "ML/day": rf"mld|(?:ml|megalit(?:er|re)s?){_EACH}{_DAY}",
    "acre-ft/day": rf"(?:acre|ac) ?{_FT}{_EACH}{_DAY}",
    "Mgal/day": rf"mgd|(?:millions? (?:of )?|m){_GAL}(?:{_EACH}{_DAY}| daily)",
    "impgal/min": rf"igpm|(?:imp(?:erial)?|u ?k) ?(?:gpm|{_GAL}{_EACH}{_MIN})",
    "impgal/h": rf"igph|u ?k ?(?:gph|{_GAL}{_EACH}{_HOUR})",
    "gal/min": rf"(?:us ?)?g ?p ?m|{_GAL}{_EACH}{_MIN}",
    "gal/h": rf"g ?p ?h|{_GAL}(?:{_EACH}{_HOUR}| hourly)",
    "gal/day": rf"gpd|{_GAL}(?:{_EACH}{_DAY}| daily)",
    "gal/s": rf"{_GAL}{_PER}{_SEC}",
    "ft3/s": rf"c ?f ?s|cusecs?|sec(?:ond)? {_FT}|{_FT3}{_EACH}{_SEC}",
    "ft3/min": rf"cfm|{_FT3}{_EACH}{_MIN}",
    "ft3/h": rf"cfh|{_FT3}{_EACH}{_HOUR}",
    "ft3/day": rf"{_FT3}{_EACH}{_DAY}",
    "m3/s": rf"cumecs?|cms|{_M3}{_EACH}{_SEC}",
    "m3/min": rf"{_M3}{_EACH}{_MIN}",
    "m3/h": rf"cmh|{_M3}{_EACH}{_HOUR}",
    "m3/day": rf"{_M3}(?:{_EACH}{_DAY}| daily)",
    "L/s": rf"lps|{_LITRE}{_EACH}{_SEC}",
    "L/min": rf"lpm|{_LITRE}{_EACH}{_MIN}",
    "L/h": rf"{_LITRE}{_EACH}{_HOUR}",
    "L/day": rf"{_LITRE}{_EACH}{_DAY}",
    "ft/s": rf"f ?p ?s|{_FT}(?:{_PER}| | a ){_SEC}",
    "ft/min": rf"fpm|{_FT}(?:{_PER}| | a ){_MIN}",
    "m/s": rf"{_M}(?:{_PER}| ){_SEC}",
    "m/min": rf"{_M}{_PER}{_MIN}",
    "cm/s": rf"{_CM}{_PER}{_SEC}",
    "in/s": rf"{_INCH} ?(?:/|per) ?{_SEC}",
    "psi": _PSI,
    "ksc": KSC,
    "ft2": rf"ft2|sq(?:uare)? {_FT}",
    "in2": r"in2|sq(?:uare)? in(?:ch(?:es)?)?",
    "m2": rf"m2|sq(?:uare)? {_M}",
    "cm2": rf"cm2|sq(?:uare)? {_CM}",
    "mm2": "mm2|sq(?:uare)? mm",
    "mm": r"mm|millimet(?:er|re)s?|dn",
    "cm": _CM,
    "ft": _FT,
    "yd": r"(?<!cubic )(?<!cu )(?<!square )(?<!sq )(?:yds?|yards?)",
    "m": _M,
    "in": r"inch(?:es)?|ins?(?! +[a-z]{3})(?! *$(?<=loss in))",
    "kPa": "kpa",
    "MPa": "mpa",
    "mbar": "mbar|hpa",
    "bar": "bars?",
}
_PATTERNS = {unit: re.compile(rf"(?:(?<![a-z])|(?=[ /]))(?:{words})(?![a-z\d])") for unit, words in _UNITS.items()}
_DIAMETER_SIGN = re.compile(r"(?<![^\W\d])[Øø⌀](?![^\W\d])")


@lru_cache(maxsize=4096)
def simplified(text: str) -> str:
    """Lower case, with no punctuation but what figures and units need.

    >>> simplified('Loss (ft./1,000 ft.) in 1½" pipe')
    'loss ft /1000 ft in 1 1/2 inch pipe'
    """
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[:2000].replace("_", " "))
    text = _DIAMETER_SIGN.sub(" dia ", text)
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).lower().replace("⁄", "/").replace("^", "")
    text = re.sub(r"(?<=\d) ?× ?(?=\d)", " x ", text)
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).replace("%", " percent ").replace("‰", " per mille ")
    text = re.sub(r"(?<=\d) ?['′]", " ft ", re.sub(r"(?<=\d) ?(?:[\"”]|'')", " inch ", text))
    return " ".join(re.sub(r"(?<!\d)-|-(?!\d)(?<!e-)|\.(?!\d)|(?<=[a-df-z])\.|[^\w./=ε-]", " ", text).split())


@lru_cache(maxsize=4096)
def find_units(text: str) -> tuple[tuple[str, ...], str]:
    """The units in simplified text, and what is left of it.

    >>> find_units("10 cu ft per sec")[0]
    ('ft3/s',)
    """
    units = []
    for unit, pattern in _PATTERNS.items():
        text, found = pattern.subn(" ", text)
        if found:
            units.append(unit)
    return tuple(units), text
