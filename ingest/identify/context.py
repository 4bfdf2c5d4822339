"""The words around a table: its title, what flows, the laws that it names and the values that it states."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..formulas.law import Constant, Law
from ..formulas.spelling import simplified
from ..formulas.wording import Label, read_label, stated_value
from ..grids.grid import Grid
from ..grids.titles import FOOTNOTE, paragraphs
from ..series.arrangements import has_title
from ..tokens import Line

#: A longer paragraph is prose, of which only the end may introduce the table.
LONGEST_CAPTION = 330
#: So many characters of the paragraphs above a table count as its caption.
CAPTION_REACH = 420

_NOT_WATER = (
    r"\b(?:steam|gas(?:es)?|air|acetylene|oils?|vacuum|vapou?r|ammonia|oxygen|nitrogen|propane|ducts?|chimneys?"
    r"|fuel|diesel|gasoline|petrol|kerosene|refrigerants?)\b"
)
#: What is mixed with water, and so is often named beside it.
_IN_WATER = r"\b\w*(?:gl[yi][ck]ol|antifreeze|glycerine?|brine|slurry|sludge|syrup)\b"
_DEFINITION = r"\s*(?:=|\b(?:is|denotes|being)\b)\s*([A-Za-z][a-z]{2}[^;=]{2,80}?)(?:[;,]|\.\s+[A-Z]|\.?$|\s\S+\s*=)"


@dataclass(frozen=True)
class Context:
    title: str | None
    #: The table's subtitle, the paragraphs of its caption from the nearest up, and its footnotes.
    captions: tuple[Label, ...]
    #: The caption of the table before, where this one has the same heads and a title of its own.
    earlier: tuple[Label, ...]
    heads: Label
    #: All the lines above it, as they stand.
    prose: str
    #: A person has stated its constants, so they are not misread.
    is_vouched: bool = False

    @cached_property
    def text(self) -> str:
        return " ; ".join(label.text for label in (*self.captions, self.heads))

    @property
    def around(self) -> tuple[Label, ...]:
        """Its own captions, and then those of the table before."""
        return (*self.captions, *self.earlier)

    def has(self, words: str) -> bool:
        return re.search(words, self.text) is not None

    @cached_property
    def fluid(self) -> str | None:
        """What is said to flow, unless it is water. The heads and the nearest caption outrank what is further up."""
        for label in (self.heads, *self.captions):
            names_water = not label.has(r"inch(?:es)? of water")
            if mixed := re.search(_IN_WATER, label.text):
                return mixed[0]
            if other := re.search(_NOT_WATER, label.text):
                return None if names_water and label.has(r"\b(?:of|for) water\b") else other[0]
            if names_water and label.has(r"\bwater\b") and label is not self.heads:
                return None
        return None

    @property
    def is_water(self) -> bool:
        return self.fluid is None

    def names(self, law: Law) -> bool:
        return law.words is not None and self.has(law.words)

    def stated(self, constant: Constant, own_head: str) -> float | None:
        texts = (simplified(own_head), *(label.text for label in self.captions), self.heads.text)
        values = (stated_value(constant.symbols, text) for text in texts) if constant.symbols else ()
        return next(filter(None, values), None)

    def definition(self, symbol: str) -> str | None:
        """What the text says that a letter stands for: "Let v = mean velocity in feet a second"."""
        found = re.findall(rf"(?<![\w/]){re.escape(symbol)}{_DEFINITION}", self.prose)
        return str(found[-1]) if found else None


def context_of(grid: Grid, statement: str = "") -> Context:
    """`statement` is what a person has added to its caption."""
    own, earlier = _captions(grid.caption), _captions(grid.earlier_caption)
    if not has_title(grid) and earlier:
        own, earlier = earlier, []
    notes = paragraphs(grid.notes)[:1]
    texts = [statement, grid.subtitle, *own, *(note for note in notes if FOOTNOTE.match(note))]
    heads = dict.fromkeys(column.head for column in grid.columns)
    return Context(
        title=grid.title or grid.subtitle or None,
        captions=tuple(read_label(text) for text in texts if text),
        earlier=tuple(map(read_label, earlier)),
        heads=read_label(" ; ".join(heads)),
        prose=" ".join(paragraphs(grid.caption)),
        is_vouched=bool(statement),
    )


def _captions(lines: Sequence[Line]) -> list[str]:
    """The nearest first."""
    captions: list[str] = []
    for text in reversed(paragraphs(lines)):
        if len(text) > LONGEST_CAPTION:
            # Prose counts only by its last sentence, and only if nothing nearer says more than "Table 5".
            if sum(map(len, captions)) < 20:
                captions.append(re.split(r"(?<=[a-z]{4}[.;]) ", text[-LONGEST_CAPTION:].rstrip(". "))[-1])
            break
        if sum(map(len, captions)) + len(text) > CAPTION_REACH:
            break
        captions.append(text)
    return captions
