"""Shares a damaged stretch of one line among the cells that it may hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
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
#: Candidates kept for each stretch, of those that score more than this.
CANDIDATES, LEAST_SCORE = 4, -1.0
#: So many single marks between two figures may be rules or specks.
MOST_RULES = 2

_TOTAL = attrgetter("total")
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

    @property
    def touches(self) -> bool:
        return self.left is not None or self.right is not None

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


class _Before:
    """The chains that a stretch could go on from, if it starts at the atom `first`."""

    def __init__(self, matches: Sequence[Match], atoms: Sequence[Atom], first: int, left: int | None) -> None:
        self._ended = sorted([match for match in matches if match.stop <= first], key=_TOTAL, reverse=True)
        rules_from = first
        while rules_from and _only_rules(atoms[rules_from - 1 : first]):
            rules_from -= 1
        self._claim_beside = None if rules_from else left
        self._beside = {match.cell: match for match in reversed(self._ended) if match.stop >= rules_from}

    def best_for(self, cell: int) -> tuple[float, Match | None]:
        """What the best of them has earned, with the reward for being in order; and its last match."""
        total, previous = IN_ORDER if self._claim_beside == cell - 1 else 0.0, None
        for match in self._ended:
            if match.cell != cell:
                if match.total > total:
                    total, previous = match.total, match
                break
        neighbour = self._beside.get(cell - 1)
        if neighbour and neighbour.total + IN_ORDER > total:
            total, previous = neighbour.total + IN_ORDER, neighbour
        return total, previous


class Matcher:
    def __init__(self, expected: Sequence[str], claimed: Sequence[Token | None], letters: Mapping[str, str]) -> None:
        self._expected, self._claimed = expected, claimed
        self._digits = [figure.replace(".", "") for figure in expected]
        self._decimals = [len(figure.partition(".")[2]) for figure in expected]
        self._longest, self._shortest = max(map(len, self._digits)), min(map(len, self._digits))
        self._fold = str.maketrans({**letters, **dict.fromkeys(NOISE)})

    def resembles(self, text: str, cell: int, exactly: bool = False) -> bool:
        digits = self._digits[cell]
        return Levenshtein.distance(text.translate(self._fold), digits) <= (0 if exactly else len(digits) // 3)

    def best_chain(self, fragment: Fragment) -> list[Match]:
        """The cells that the fragment best reads as, from left to right."""
        free = {cell: self._digits[cell] for cell in fragment.window if not self._claimed[cell]}
        return _chain_to_best(self._matches(fragment, free)) if free else []

    def _matches(self, fragment: Fragment, free: dict[int, str]) -> list[Match]:
        """Every stretch that resembles a free cell, each as the end of the best chain that can lead to it."""
        atoms = self._atoms(fragment)
        matches: list[Match] = []
        ending_at: list[list[Match]] = [[] for _ in range(len(atoms) + 1)]
        for first in range(len(atoms)):
            just_before = ending_at[max(0, first - MOST_RULES) : first + 1]
            next_cells = {match.cell + 1 for ended in just_before for match in ended}
            readings = self._readings(fragment, atoms, first, free, next_cells)
            if not readings:
                continue
            before = _Before(matches, atoms, first, fragment.left)
            for stop, cell, score in readings:
                total, previous = before.best_for(cell)
                total += score - ALONE
                if fragment.right == cell + 1 and _only_rules(atoms[stop:]):
                    total += IN_ORDER
                matches.append(Match(cell, atoms[first].start, atoms[stop - 1].end, stop, total, previous))
                ending_at[stop].append(matches[-1])
        return matches

    def _readings(
        self, fragment: Fragment, atoms: list[Atom], first: int, free: dict[int, str], next_cells: set[int]
    ) -> list[tuple[int, int, float]]:
        """(the atom after it, cell, score) for each stretch that starts at `first` and resembles a free cell."""
        readings = []
        after, before = fragment.places
        for stop, digits, cost in self._stretches(atoms, first):
            near = process.extract(digits, free, scorer=Levenshtein.distance, score_cutoff=len(digits) // 2, limit=None)
            if not near:
                continue
            text, scored = fragment.line.text[atoms[first].start : atoms[stop - 1].end], []
            for figure, edits, cell in near:
                score, decimals = len(figure) - 2 * edits - cost, self._decimals[cell]
                if len(text) > decimals > 0 and text[-decimals - 1] in NOISE:
                    score += POINT_IN_PLACE
                if score > LEAST_SCORE:
                    beside = cell in next_cells or cell - 1 == fragment.left or cell + 1 == fragment.right
                    distance = min(abs(cell - after), abs(cell - before))
                    scored.append((score + beside - DISTANCE * distance, cell, beside))
            for score, cell, beside in sorted(scored)[-CANDIDATES:]:
                readings.append((stop, cell, score - beside))
        return readings

    def _stretches(self, atoms: list[Atom], first: int) -> Iterator[tuple[int, str, float]]:
        """(the atom after it, its digits, what its cuts and joins cost) for each that is about as long as a figure."""
        digits, cost = "", CUT_WORD * atoms[first].inside
        for stop in range(first + 1, len(atoms) + 1):
            atom = atoms[stop - 1]
            digits += atom.digits
            if len(digits) > self._longest + 1 or atom.slot != atoms[first].slot:
                return
            if stop > first + 1 and not atom.inside:
                cost += JOINED_WORDS
            if len(digits) >= self._shortest - 1:
                is_cut = stop < len(atoms) and atoms[stop].inside
                yield stop, digits, cost + CUT_WORD if is_cut else cost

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


def _chain_to_best(matches: Sequence[Match]) -> list[Match]:
    last = max(matches, key=_TOTAL, default=None)
    chain: list[Match] = []
    while last and (chain or last.total > 0):
        chain.insert(0, last)
        last = last.previous
    return chain


def _is_run_together(text: str) -> bool:
    """Whether marks part it into more pieces than one figure has, or a rule is stuck to it."""
    return len(re.findall(r"[^\W_]+", text)) > 2 or "I" in glyphs(text)


def _only_rules(atoms: Sequence[Atom]) -> bool:
    """Whether so little stands here that it is a rule or a speck, not a figure."""
    return len(atoms) <= MOST_RULES and all(len(atom.digits) == 1 for atom in atoms)
