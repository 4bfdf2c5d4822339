"""The words around a table: what they mention, and the figures that they state."""

import html
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz

from ..figures import parse_figure
from ..formulas.units import UNITS, conversion

#: Longer lines are prose, which states no table's parameters.
MAX_CAPTION_LENGTH = 400
#: How alike, out of 100, misread words must be to count as a phrase.
LIKENESS = 86

_SMALL = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBER_WORDS = {
    **{word: n for n, word in enumerate(f"{_SMALL} seventeen eighteen nineteen".split(), 1)},
    **{word: 10 * n for n, word in enumerate(_TENS.split(), 2)},
}
_WORD = "(?:" + "|".join([*_NUMBER_WORDS, "hundred"]) + r")\b"
_FIGURE = (
    r"(?<![\w/])(?<!\d\.)(?P<figure>(?:\d+[ -])?\d+/\d+|\d*[¼-¾⅐-⅞]"
    r"|(?:\d{1,3}(?:,\d{3})+|\d+|(?=\.\d))(?:\.\d+)?(?:E(?P<exponent>[-+ ]\d\d))?"
    rf"|{_WORD}(?:[\s-]+(?:and\s+)?{_WORD})*)(?P<mark>[\"'′″])?(?![\d]|\.\d)"
)
_CIRCLED = {ord(mark): str(number) for number, mark in enumerate("⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳")}
_MARKUP = (
    (re.compile(r"</?[a-zA-Z][^<>]{0,40}>"), ""),
    (re.compile(r"(\d?)\\frac\{(\d+)\}\{(\d+)\}"), r"\1 \2/\3"),
    (re.compile(r"\\frac\{([\w.]+)\}\{([\w.]+)\}"), r" \1/\2"),
    (re.compile(r"\\times\b"), "×"),
    (re.compile(r"\\sqrt\b"), "√"),
    (re.compile(r"\\[a-zA-Z]+|[${}\\]|^#+|\.{3,}"), " "),
)


class Statement(NamedTuple):
    value: float
    #: One unit in its last place.
    unit: float
    text: str
    line: int | None


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    r"""Text without HTML, LaTeX or leader dots.

    >>> plain(r"<i>b</i> = $1\frac{1}{2}$ Ft.....")
    'b = 1 1/2 Ft'
    """
    for pattern, replacement in _MARKUP:
        text = pattern.sub(replacement, text)
    return " ".join(html.unescape(text).split())


def mentions(text: str, phrase: str) -> bool:
    """Whether `text` holds the phrase, apart from case, spacing, hyphens and a misread letter or two."""
    text, phrase = _letters(text), _letters(phrase)
    return len(text) >= 0.8 * len(phrase) and bool(fuzz.partial_ratio(phrase, text, score_cutoff=LIKENESS))


@lru_cache(maxsize=4096)
def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, plain(text).lower()))


def statements(templates: Sequence[str], lines: Iterable[tuple[int | None, str]], unit: str | None) -> list[Statement]:
    """The figures in the first of the lines that fits a template, trying the templates in turn.

    >>> statements(["{} inch"], [(7, "TWENTY-TWO - INCH PIPE.")], "in")[0].value
    22.0
    """
    short = [(number, plain(text).translate(_CIRCLED)) for number, text in lines if len(text) <= MAX_CAPTION_LENGTH]
    for template in templates:
        for number, text in short:
            found = [_statement(match, number, unit) for match in _pattern(template).finditer(text)]
            if any(found):
                return [statement for statement in found if statement]
    return []


@lru_cache(maxsize=256)
def _pattern(template: str) -> re.Pattern[str]:
    """Words and `=` must be there; spacing and other punctuation are free."""
    parts = re.findall(r"\{\}|[^\W_]+|=", template)
    body = r"[^\w=]{0,8}?".join(_FIGURE if part == "{}" else " ?".join(map(re.escape, part)) for part in parts)
    return re.compile((r"(?<![^\W_])" if parts[0].isalnum() else "") + body, re.IGNORECASE)


def _statement(match: re.Match[str], line: int | None, unit: str | None) -> Statement | None:
    text = match["figure"]
    if text[0].isalpha():
        return Statement(_spelled(text), 1.0, match[0], line)
    figure = parse_figure(text.upper().partition("E")[0] + (match["mark"] or ""))
    if figure is None:
        return None
    scale = 10.0 ** int(match["exponent"] or 0) * mark_factor(figure.mark, unit)
    return Statement(figure.value * scale, 10.0**-figure.decimals * scale, match[0], line)


def mark_factor(mark: str | None, unit: str | None) -> float:
    """What turns a figure marked as feet or inches into `unit`, where that is a length."""
    if mark and unit in UNITS and UNITS[unit].dimension == "length":
        return round(conversion(mark, unit), 12)
    return 1.0


def _spelled(text: str) -> float:
    total = 0
    for word in re.findall("[a-z]+", text.lower()):
        total = max(total, 1) * 100 if word == "hundred" else total + _NUMBER_WORDS.get(word, 0)
    return float(total)
