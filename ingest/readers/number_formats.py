"""A number as a spreadsheet's format shows it."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_PLACES = re.compile(r"(?=\.?[0#?])(?:[0#?,]*[0#?])?(?:\.(?P<least>0*)(?P<more>[#?]*))?(?P<scale>,*)(?P<power>E[-+])?")
#: A double holds no more, and a format is not followed beyond so many decimals.
LARGEST, MOST_DECIMALS = 10**15, 12


def shown(value: float, number_format: str | None) -> str:
    """
    >>> [shown(1234.5, each) for each in ("0.00", "#,##0,", "0.0E+00", ";;;", "General")]
    ['1234.50', '1', '1200', '', '1234.5']
    """
    sections = _LITERALS.sub("", number_format or "").split(";")
    pattern = sections[0]
    if not pattern and len(sections) > 1:
        return ""
    number = Decimal(f"{value:.15g}")
    if "%" in pattern:
        number *= 100
    places = _PLACES.search(pattern)
    if not places or "/" in pattern or not number.is_finite() or abs(number) > LARGEST:
        return f"{Context(prec=10).normalize(number):f}"
    least = len(places["least"] or "")
    most = least + len(places["more"] or "")
    if places["power"]:
        return f"{Decimal(f'{number:.{most}e}'):f}"
    number = number.scaleb(-3 * len(places["scale"]))  # Each comma after the digits divides by a thousand.
    whole, _, part = f"{number.quantize(Decimal(10) ** -min(most, MOST_DECIMALS), ROUND_HALF_UP):f}".partition(".")
    text = f"{whole}.{part.rstrip('0').ljust(least, '0')}".rstrip(".")
    return f"{text}%" if "%" in pattern else text
