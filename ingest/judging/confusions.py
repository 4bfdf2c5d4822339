"""How this source's OCR errs, learned from its own cells, and so how likely a text is to be a given figure."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from ..figures import parse_figure
from ..glyphs import LOOK_ALIKES, NOISE, glyphs
from ..results import Confusion

DIGITS = "0123456789"
#: In how many other figures a confusion must have been seen before it is believed.
SEEN_FOR_A_DIGIT = 5
SEEN_FOR_A_LETTER = 2
#: The rate allowed to a look-alike letter that this source has not shown yet.
LOOK_ALIKE_RATE = 0.001

Pairs = tuple[tuple[str, str], ...]


@lru_cache(maxsize=1 << 16)
def pair_up(figure: str, text: str) -> Pairs | None:
    """Each character of the figure with what stands for it in the text.

    None unless every digit has a glyph of its own: a lost or added digit, or a moved point, is never mended.

    >>> pair_up("1.03", "1703")
    (('1', '1'), ('0', '0'), ('3', '3'), ('.', '7'))
    >>> pair_up("1.03", "1.3") is None
    True
    """
    if _has_other_sign_or_point(figure, text):
        return None
    whole, point, fraction = figure.lstrip("-").partition(".")
    read, mark = glyphs(text), _point_mark(text, len(fraction))
    if whole == "0" and len(read) == len(fraction) and mark:
        whole = ""
    elif not whole and read[:1] == "0" and len(read) == len(fraction) + 1:
        whole = "0"
    digits = whole + fraction
    if read.startswith(digits) and not any(map(str.isalnum, read[len(digits) :])):
        read, mark = digits, _point_mark(text, len(read) - len(whole))
    if len(read) == len(digits) + 1:
        read, mark = _without_speck(text, digits, len(whole), bool(point))
    if len(read) != len(digits):
        return None
    pairs = tuple(zip(digits, read, strict=True))
    return (*pairs, (".", mark)) if point else pairs


def _has_other_sign_or_point(figure: str, text: str) -> bool:
    as_read = parse_figure(text)
    has_other_point = as_read is not None and as_read.decimals not in (0, len(figure.partition(".")[2]))
    return has_other_point or (figure[0] == "-" and not text.startswith("-"))


def _without_speck(text: str, digits: str, point_at: int, has_point: bool) -> tuple[str, str]:
    """For a text with one glyph too many: the others, if it can be a speck or the point; and the point's mark."""
    read, decimals = glyphs(text), len(digits) - point_at
    mark, further_left = _point_mark(text, decimals), _point_mark(text, decimals + 1)
    specks = [at for at, glyph in enumerate(read) if not glyph.isdigit() and glyph not in LOOK_ALIKES]
    is_unmarked = not mark and not further_left
    if has_point and (is_unmarked or ("." not in text and not read[point_at].isdigit())):
        specks.insert(0, point_at)
    if not specks:
        return read, mark
    speck = max(specks, key=lambda at: sum(map(str.__eq__, digits, read[:at] + read[at + 1 :])))
    mark = mark.strip() or (read[speck] if speck == point_at else mark or further_left)
    return read[:speck] + read[speck + 1 :], mark


def _point_mark(text: str, decimals: int) -> str:
    """What stands just before the last `decimals` glyphs."""
    marks = ""
    for character in reversed(text.rstrip(NOISE)):
        if character not in NOISE:
            decimals -= 1
        elif decimals == 0:
            marks += character
    return "." if "." in marks else (marks.strip() or marks)[:1]


def is_close(pairs: Pairs) -> bool:
    """Whether enough of the figure is there to be sure which glyph is which digit."""
    changed = changed_digits(pairs)
    return 2 * len(changed) <= _digit_count(pairs) and sum(glyph in DIGITS for _, glyph in changed) <= 1


def changed_digits(pairs: Pairs) -> list[tuple[str, str]]:
    return [pair for pair in pairs if pair[0] != pair[1] and pair[0] != "."]


def _digit_count(pairs: Pairs) -> int:
    return len(pairs) - 1 if pairs[-1][0] == "." else len(pairs)


class Confusions:
    def __init__(self, exact: Iterable[str], misread: Iterable[Pairs]) -> None:
        """From the figures that were read as they stand, and the pairs of those that were nearly so."""
        self._totals = Counter("".join(exact))
        self._counts = Counter({(character, character): times for character, times in self._totals.items()})
        #: In how many different figures each was seen. One slip that a book repeats says nothing of the OCR.
        self._figures: Counter[tuple[str, str]] = Counter()
        for pairs, times in Counter(misread).items():
            self._figures.update(set(pairs))
            for pair in pairs:
                self._counts[pair] += times
                self._totals[pair[0]] += times
        rising = sorted(self._counts.items(), key=lambda item: item[1])
        #: The digit that each letter most often stands for. Most of a figure must read as itself that way.
        self._usual = LOOK_ALIKES | {
            read: digit for (digit, read), _ in rising if digit in DIGITS and read not in DIGITS
        }
        self._rates: dict[tuple[str, str, bool], tuple[float, float]] = {}

    def times(self, printed: str, read: str) -> int:
        return self._counts[printed, read]

    def confidence(self, pairs: Pairs, slip: float, counted: bool) -> float:
        """The chance that the page holds the figure, where each of its digits has the chance `slip` of being another.

        A cell that was `counted` in learning is not allowed to vouch for itself.
        """
        chance, contrary = 1.0, 0
        for digit, glyph in changed_digits(pairs):
            rate, rivals = self._rate(digit, glyph, counted)
            if not rate:
                return 0.0
            chance *= rate * (1 - slip) / (rate * (1 - slip) + slip / 9 * rivals)
            contrary += self._usual.get(glyph) != digit
        return chance if 2 * contrary < _digit_count(pairs) else 0.0

    def _rate(self, digit: str, glyph: str, counted: bool) -> tuple[float, float]:
        """How often the digit is read as the glyph, and how often the other nine are."""
        key = (digit, glyph, counted)
        if key not in self._rates:
            needed = SEEN_FOR_A_DIGIT if glyph in DIGITS else SEEN_FOR_A_LETTER
            believed = self._figures[digit, glyph] - counted >= needed
            rate = (self._counts[digit, glyph] - counted) / self._totals[digit] if believed else 0.0
            if LOOK_ALIKES.get(glyph) == digit:
                rate = max(rate, LOOK_ALIKE_RATE)
            # Half a sighting each, since a confusion that was never seen is rare rather than impossible.
            rivals = sum(
                1.0 if other == glyph else (self._counts[other, glyph] + 0.5) / max(self._totals[other], 1000)
                for other in DIGITS
                if other != digit
            )
            self._rates[key] = (rate, rivals)
        return self._rates[key]

    def table(self) -> list[Confusion]:
        return [
            Confusion(printed, read, times, times / self._totals[printed])
            for (printed, read), times in sorted(self._counts.items())
            if printed in f"{DIGITS}."
        ]
