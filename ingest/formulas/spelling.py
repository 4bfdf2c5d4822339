"""Units as people write them: cfs, "cu. ft. per sec.", m³/h."""

import re
import unicodedata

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


def simplified(text: str) -> str:
    """Lower case, with no punctuation but what figures and units need.

    >>> simplified('Loss (ft./1,000 ft.) in 1½" pipe')
    'loss ft /1000 ft in 1 1/2 inch pipe'
    """
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[:2000].replace("_", " "))
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).lower().replace("⁄", "/").replace("^", "")
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).replace("%", " percent ").replace("‰", " per mille ")
    text = re.sub(r"(?<=\d) ?['′]", " ft ", re.sub(r"(?<=\d) ?(?:[\"”]|'')", " inch ", text))
    return " ".join(re.sub(r"(?<!\d)-|-(?!\d)(?<!e-)|\.(?!\d)|(?<=[a-df-z])\.|[^\w./=ε-]", " ", text).split())


def find_units(text: str) -> tuple[tuple[str, ...], str]:
    """The units in simplified text, and what is left of it.

    >>> find_units("10 cu ft per sec")[0]
    ('ft3/s',)
    """
    units = []
    for unit, pattern in _PATTERNS.items():
        text, found = pattern.subn(" ", text)
        units += [unit] * bool(found)
    return tuple(units), text
