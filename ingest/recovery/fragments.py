"""Shares a damaged stretch of one line among the cells that it may hold."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from ..glyphs import NOISE, glyphs
from ..tokens import Line, Token

# Scores are in digits: a digit that matches earns 1, and one that does not loses 1.
POINT_IN_PLACE = 0.6
#: For following its neighbour directly, as on the page.
IN_ORDER = 2.5
#: What a piece with no neighbour must earn: more than three digits with one of them wrong.
ALONE = 1.7
JOINED_WORDS = 0.25
CUT_WORD = 0.5
#: For each cell of distance from where the piece stands.
DISTANCE = 0.01
#: Candidates kept for each stretch.
CANDIDATES = 4

_RULING = re.compile(r"[-_~.—]*[-_~—][-_~.—]*[-_~—][-_~.—]*")


class Fragment(NamedTuple):
    line: Line
    words: list[Token]
    #: The claimed cells on either side of it on its line.
    left: int | None
    right: int | None
    window: range
    #: The cells that would follow the claim before it and precede the claim after it, on whatever line.
    places: tuple[int, int]

    def stretch(self, start: int, end: int) -> Token:
        return Token(self.line.text[start:end], self.line.number, start)


class Atom(NamedTuple):
    """The least piece that a figure is put together from: a word, or one glyph of a word that may be two."""

    start: int
    end: int
    digits: str
    #: It continues the word of the atom before it.
    inside: bool
    slot: int | None


class Match(NamedTuple):
    cell: int
    start: int
    end: int
    #: The atom after its last.
    stop: int
    #: The score of the best chain that ends with this match, and the match before it there.
    total: float
    previous: "Match | None"


class Matcher:
    def __init__(self, expected: Sequence[str], claimed: Sequence[Token | None], letters: Mapping[str, str]) -> None:
        self._expected, self._claimed = expected, claimed
        self._digits = [figure.replace(".", "") for figure in expected]
        self._longest, self._shortest = max(map(len, self._digits)), min(map(len, self._digits))
        self._fold = str.maketrans({**letters, **dict.fromkeys(NOISE)})

    def resembles(self, text: str, cell: int, exactly: bool = False) -> bool:
        digits = self._digits[cell]
        return Levenshtein.distance(text.translate(self._fold), digits) <= (0 if exactly else len(digits) // 3)

    def best_chain(self, fragment: Fragment) -> list[Match]:
        """The cells that the fragment best reads as, from left to right."""
        free = {cell: self._digits[cell] for cell in fragment.window if not self._claimed[cell]}
        atoms = self._atoms(fragment) if free else []
        matches: list[Match] = []
        for first in range(len(atoms)):
            next_cells = {match.cell + 1 for match in matches if first - 3 < match.stop <= first}
            for stop, cell, score in self._readings(fragment, atoms, first, free, next_cells):
                total, previous = score - ALONE, None
                if fragment.left == cell - 1 and _only_rules(atoms[:first]):
                    total = score + IN_ORDER - ALONE
                for earlier in matches:
                    if earlier.stop <= first and earlier.cell != cell:
                        follows = earlier.cell == cell - 1 and _only_rules(atoms[earlier.stop : first])
                        chained = earlier.total + score - ALONE + IN_ORDER * follows
                        if chained > total:
                            total, previous = chained, earlier
                if fragment.right == cell + 1 and _only_rules(atoms[stop:]):
                    total += IN_ORDER
                matches.append(Match(cell, atoms[first].start, atoms[stop - 1].end, stop, total, previous))
        last = max(matches, key=lambda match: match.total, default=None)
        chain: list[Match] = []
        while last and (chain or last.total > 0):
            chain.insert(0, last)
            last = last.previous
        return chain

    def _readings(
        self, fragment: Fragment, atoms: list[Atom], first: int, free: dict[int, str], next_cells: set[int]
    ) -> list[tuple[int, int, float]]:
        """(the atom after it, cell, score) for each stretch that starts at `first` and resembles a free cell."""
        readings = []
        after, before = fragment.places
        digits, cost = "", CUT_WORD * atoms[first].inside
        for stop in range(first + 1, len(atoms) + 1):
            atom = atoms[stop - 1]
            digits += atom.digits
            if len(digits) > self._longest + 1 or atom.slot != atoms[first].slot:
                break
            cost += JOINED_WORDS * (stop > first + 1 and not atom.inside)
            if len(digits) < self._shortest - 1:
                continue
            cut = CUT_WORD * (stop < len(atoms) and atoms[stop].inside)
            text = fragment.line.text[atoms[first].start : atom.end]
            scored = []
            near = process.extract(digits, free, scorer=Levenshtein.distance, score_cutoff=len(digits) // 2, limit=None)
            for figure, edits, cell in near:
                score = len(figure) - 2 * edits - cost - cut + POINT_IN_PLACE * self._has_point(text, cell)
                if score > -1:
                    beside = cell in next_cells or cell - 1 == fragment.left or cell + 1 == fragment.right
                    scored.append(
                        (score + beside - DISTANCE * min(abs(cell - after), abs(cell - before)), cell, beside)
                    )
            readings += [(stop, cell, score - beside) for score, cell, beside in sorted(scored)[-CANDIDATES:]]
        return readings

    def _has_point(self, text: str, cell: int) -> bool:
        decimals = len(self._expected[cell].partition(".")[2])
        return len(text) > decimals > 0 and text[-decimals - 1] in NOISE

    def _atoms(self, fragment: Fragment) -> list[Atom]:
        atoms = []
        for word in fragment.words:
            text = _RULING.sub(lambda ruling: " " * len(ruling[0]), word.text) if len(word.text) > 2 else word.text
            start = word.start
            for part in text.split(" "):
                digits = part.translate(self._fold)
                if len(digits) > self._longest or (len(digits) > self._shortest and _is_run_together(part)):
                    places = [at for at, character in enumerate(part) if character not in NOISE]
                    atoms += [
                        Atom(start + at, start + at + 1, digits[i], i > 0, word.slot) for i, at in enumerate(places)
                    ]
                elif digits:
                    atoms.append(Atom(start, start + len(part), digits, False, word.slot))
                start += len(part) + 1
        return atoms


def _is_run_together(text: str) -> bool:
    """Whether marks part it into more pieces than one figure has, or a rule is stuck to it."""
    return len(re.findall(r"[^\W_]+", text)) > 2 or "I" in glyphs(text)


def _only_rules(atoms: Sequence[Atom]) -> bool:
    """Whether so little stands here that it is a rule or a speck, not a figure."""
    return len(atoms) < 3 and all(len(atom.digits) == 1 for atom in atoms)
