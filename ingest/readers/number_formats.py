"""A number as a spreadsheet's format shows it."""

import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_SECTION = re.compile(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)')
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d*\.?\d+)\]")
_PLACES = re.compile(r"(?=\.?[0#?])(?:[0#?,]*[0#?])?(?:\.(?P<least>0*)(?P<more>[#?]*))?(?P<scale>,*)(?P<power>E[-+])?")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
#: A double holds no more, and a format is not followed beyond so many decimals.
LARGEST, MOST_DECIMALS = 10**15, 12
#: A fraction format shows halves to sixty-fourths exactly.
FINEST_FRACTION = 64


def shown(value: float, number_format: str | None) -> str:
    """
    >>> [shown(1234.5, each) for each in ("0.00", "#,##0,", "0.0E+00", ";;;", "General", "# ?/?")]
    ['1234.50', '1', '1200', '', '1234.5', '1234 1/2']
    >>> [shown(each, '[>=10]0;[>=1]0.0;0.00') for each in (43.21, 4.321, 0.4321)], shown(0, '0.0;-0.0;"-"')
    (['43', '4.3', '0.43'], '-')
    """
    section = _section_for(value, number_format or "General")
    pattern, number = _LITERALS.sub("", section), Decimal(f"{value:.15g}")
    places = _PLACES.search(pattern)
    if not pattern.strip(" -?"):  # It shows words or a dash in place of the figure, or nothing.
        return re.sub(r'\[[^\]]*\]|[_*].|["\\?]', "", section).strip()
    if "%" in pattern:
        number *= 100
    if not places or not number.is_finite() or abs(number) > LARGEST:
        return _in_full(number)
    if "/" in pattern:
        return _as_fraction(number)
    return _with_places(number, places) + "%" * ("%" in pattern and not places["power"])


def _section_for(value: float, number_format: str) -> str:
    """A format has up to three sections for numbers. Unless they say otherwise: positive, negative and zero."""
    sections = [found[1] for found in _SECTION.finditer(number_format)][:-1][:3]
    sections += [""] * (number_format.endswith(";") and len(sections) < 3)
    usual = [value > 0 or (value == 0 and len(sections) < 3), value < 0 or len(sections) < 3, True]
    for section, applies in zip(sections, usual, strict=False):
        condition = _CONDITION.search(section)
        if _COMPARISONS[condition[1]](value, float(condition[2])) if condition else applies or len(sections) == 1:
            return section
    return "General"


def _in_full(number: Decimal) -> str:
    return f"{Context(prec=10).normalize(number):f}"


def _as_fraction(number: Decimal) -> str:
    whole, part = divmod(Fraction(number), 1)
    if number < 0 or not part or FINEST_FRACTION % part.denominator:
        return _in_full(number)
    return f"{whole} {part}" if whole else str(part)


def _with_places(number: Decimal, places: re.Match[str]) -> str:
    least = len(places["least"] or "")
    most = least + len(places["more"] or "")
    if places["power"]:
        return f"{Decimal(f'{number:.{most}e}'):f}"
    number = number.scaleb(-3 * len(places["scale"]))  # Each comma after the digits divides by a thousand.
    whole, _, part = f"{number.quantize(Decimal(10) ** -min(most, MOST_DECIMALS), ROUND_HALF_UP):f}".partition(".")
    return f"{whole}.{part.rstrip('0').ljust(least, '0')}".rstrip(".")
