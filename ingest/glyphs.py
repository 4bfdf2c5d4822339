"""What OCR makes of digits, as far as holds for any source."""

import re
from functools import lru_cache

#: Specks, rules and stand-ins for the point. None of them is taken for a digit.
NOISE = " \t.,:;-_'\"‘’“”*~()`^·—–=+"
#: Letters that any OCR takes these digits for.
LOOK_ALIKES = {"O": "0", "o": "0", "l": "1", "I": "1", "i": "1", "Z": "2", "S": "5", "s": "5", "b": "6", "B": "8"}

_WITHOUT_NOISE = str.maketrans("", "", NOISE)
_AS_FIGURE = str.maketrans({**LOOK_ALIKES, **dict.fromkeys(NOISE, ".")})


def as_figure(text: str) -> str:
    """The text with look-alikes taken for digits and inner marks for a point.

    >>> as_figure("O :1O-")
    '0.10'
    """
    return re.sub(r"\.+", ".", text.translate(_AS_FIGURE)).rstrip(".")


@lru_cache(maxsize=1 << 16)
def glyphs(text: str) -> str:
    """The characters that may each be a digit.

    >>> glyphs("-5. lb")
    '5lb'
    """
    return text.translate(_WITHOUT_NOISE)
