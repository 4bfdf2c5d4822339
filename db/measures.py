"""Measures as people type them and as they are shown."""

import re
from typing import NamedTuple

from ..ingest.errors import QuestionError
from ..ingest.figures import parse_figure
from ..ingest.formulas.spelling import find_units, simplified
from ..ingest.formulas.units import UNITS

_EXAMPLES = {
    "length": '"24 in" or "600 mm"',
    "flow": '"10 cfs" or "280 L/s"',
    "slope": '"0.5 %", "5 m/km" or "1 in 200"',
}
_MEASURE = re.compile(r"((?:\d+[ -])?\d+/\d+|\d*[¼-¾⅐-⅞]|[\d.,]+)(e[-+]?\d{1,2})?\s*(.*)", re.IGNORECASE)


class Measure(NamedTuple):
    si: float
    unit: str


class Question(NamedTuple):
    diameter: Measure
    #: "flow" or "slope", and its measure.
    given: str
    measure: Measure

    @property
    def units(self) -> dict[str, str]:
        """Those to answer in: the asker's own, and others of the same system."""
        us = self.diameter.unit in ("in", "ft", "yd")
        usual = ("ft3/s", "ft/s", "ft/1000ft") if us else ("L/s", "m/s", "m/km")
        own = {"diameter": self.diameter.unit, self.given: self.measure.unit}
        return dict(zip(("flow", "velocity", "slope"), usual, strict=True)) | own


def question(diameter: str | None, flow: str | None, slope: str | None) -> Question:
    if bool(flow) == bool(slope):
        raise QuestionError("give a diameter, and either a flow or a slope")
    given = "flow" if flow else "slope"
    return Question(_measure("diameter", "length", diameter or ""), given, _measure(given, given, flow or slope or ""))


def _measure(name: str, dimension: str, text: str) -> Measure:
    text = " ".join(str(text)[:100].split())
    if dimension == "slope" and (ratio := re.fullmatch(r"1 ?(?:in|:) ?([1-9]\d*(?:\.\d+)?)", text)):
        return Measure(1 / float(ratio[1]), "%")
    found = _MEASURE.fullmatch(text)
    number = found and (parse_figure(found[1]) or parse_figure(found[1].replace(",", ".")))
    unit = _unit(found[3] or "m/m" * (dimension == "slope")) if found else None
    if not (found and number and unit and UNITS[unit].dimension == dimension):
        raise QuestionError(f"{name}: {text!r} is not a number with its unit, such as {_EXAMPLES[dimension]}")
    value = number.value * float(f"1{found[2] or ''}") * UNITS[unit].si
    if not 1e-12 < value < 1e9:
        raise QuestionError(f"{name}: {text!r} must be above zero, and of a size that a pipe can have")
    return Measure(value, unit)


def _unit(text: str) -> str | None:
    units, rest = find_units(simplified(f"1{text}" if text[:1] in "\"'" else f"1 {text}"))
    return text if text in UNITS else units[0] if len(units) == 1 and rest.strip() == "1" else None


def figure(value: float | None, digits: int = 6) -> str:
    if value is None:
        return ""
    return f"{float(f'{value:.{digits}g}'):,.0f}" if 10**digits <= abs(value) + 0.5 < 1e15 else f"{value:.{digits}g}"


def in_unit(si: float | None, unit: str, digits: int = 4) -> str:
    return "" if si is None else figure(si / UNITS[unit].si, digits)
