"""Finds a table's own title among the lines around it."""

import re
from collections.abc import Sequence
from itertools import takewhile

from ..layout.wording import plain
from ..tokens import Line

#: A longer paragraph is prose.
LONGEST_TITLE = 330
#: A title is among so many paragraphs above its table.
NEAREST = 4
#: A paragraph of so many characters says enough to be the title, and one further up is not preferred for its length.
TELLING = 40

FOOTNOTE = re.compile(r"\W*(?:notes?\b|n\.b\.|based on|where\b|computed|calculated)|\s*[*†‡]", re.IGNORECASE)

_NUMBERED = re.compile(
    r"(?i:tab(?:le(?:au)?|elle|la|ela|\.)|chart|exhibit)\s*(?i:no\.?\s*)?(?:[A-Z]?[-.]?\d[\w.-]*|[IVXLC]+\b)"
)
_PAGE_MARK = re.compile(r"\W*(?:(?:page )?\d+|cont(?:inue)?d|concluded)\W*", re.IGNORECASE)


def title_of(caption: Sequence[Line], notes: Sequence[Line]) -> str:
    """Empty if it has none. The reader of a page marks the title's lines; elsewhere their words and order show it."""
    if marked := _marked(caption[::-1])[::-1] or (_marked(notes) if not caption else []):
        return " ".join(" ".join(line.text for line in marked).split())
    near = list(takewhile(lambda text: len(text) <= LONGEST_TITLE, reversed(paragraphs(caption)[-NEAREST:])))
    near = [text for text in near if len(text) > 2 and not FOOTNOTE.match(text) and not _PAGE_MARK.fullmatch(text)]
    for at, text in enumerate(near):
        if number := _NUMBERED.match(text):
            # "Table 5" may stand on a line of its own, over the rest of the title.
            is_bare = not any(map(str.isalpha, text[number.end() :]))
            return f"{text} {near[at - 1]}" if is_bare and at else text
    return max(near, key=lambda text: min(len(text), TELLING), default="")


def _marked(lines: Sequence[Line]) -> list[Line]:
    """The first run of lines that are marked as a title."""
    first = next((at for at, line in enumerate(lines) if line.role == "title"), len(lines))
    return list(takewhile(lambda line: line.role == "title", lines[first:]))


def paragraphs(lines: Sequence[Line]) -> list[str]:
    found: list[str] = []
    for line, above in zip(lines, [None, *lines], strict=False):
        text = plain(line.text[-2000:]).strip("#=_~* ")
        # A page has no blank lines, so there a title in capitals is told from the prose above it by its case.
        starts_title = above and line.tokens[0].spot and text.isupper() and not above.text.isupper()
        if above and line.number == above.number + 1 and line.tokens[0].place is None and not starts_title:
            found[-1] += f" {text}"
        else:
            found.append(text)
    return [text for text in found if text]
