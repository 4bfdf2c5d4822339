"""The text of a paragraph as Word shows it: with its styles applied and its tracked changes accepted."""

from collections.abc import Iterator
from itertools import groupby, takewhile
from typing import Any

from docx.oxml.ns import qn

from .limits import MAX_NESTING
from .raised import raised, with_fractions_level

_RUN, _MATH_TEXT, _VALUE, _PARAGRAPH = qn("w:r"), qn("m:t"), qn("w:val"), qn("w:p")
#: Text that was deleted or moved away, and the second copy of a drawing that is kept for older programs.
_NOT_SHOWN = {qn("w:del"), qn("w:moveFrom"), "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"}
_OFF = (None, "0", "false", "off")


def is_shown(element: Any, paragraph: Any) -> bool:
    around = takewhile(lambda each: each is not paragraph, element.iterancestors())
    return not any(each.tag in _NOT_SHOWN for each in around)


class WordText:
    def __init__(self, styles: Any) -> None:
        self._styles = {style.get(qn("w:styleId")): style for style in styles.iter(qn("w:style"))}

    def of(self, paragraph: Any) -> str:
        """Without what is hidden or struck out, and without the text boxes that are anchored in it."""
        runs = groupby(self._runs(paragraph), key=lambda run: run[1])
        texts = (("".join(text for text, _ in own), is_raised) for is_raised, own in runs)
        return with_fractions_level("".join(raised(text) if is_raised else text for text, is_raised in texts))

    def _runs(self, paragraph: Any) -> Iterator[tuple[str, bool]]:
        """The text of each, and whether it is raised."""
        of_paragraph = list(self._inherited(paragraph.find(f"{qn('w:pPr')}/{qn('w:pStyle')}")))
        for run in paragraph.iter(_RUN, _MATH_TEXT):
            if next(run.iterancestors(_PARAGRAPH)) is not paragraph or not is_shown(run, paragraph):
                continue
            if run.tag == _MATH_TEXT:
                yield run.text or "", False
            elif run.xpath("w:footnoteReference | w:endnoteReference"):
                yield "*", False
            else:
                sources = [run, *self._inherited(run.find(f"{qn('w:rPr')}/{qn('w:rStyle')}")), *of_paragraph]
                if all(_setting(sources, name) in _OFF for name in ("vanish", "strike", "dstrike")):
                    yield run.text, _setting(sources, "vertAlign") == "superscript"

    def _inherited(self, reference: Any) -> Iterator[Any]:
        """The style that is referred to, and those that it is based on."""
        for _ in range(MAX_NESTING):
            style = None if reference is None else self._styles.get(reference.get(_VALUE))
            if style is None:
                return
            yield style
            reference = style.find(qn("w:basedOn"))


def _setting(sources: list[Any], name: str) -> str | None:
    """From the first of a run and its styles that has it."""
    found = (source.find(f"{qn('w:rPr')}/{qn(f'w:{name}')}") for source in sources)
    return next((each.get(_VALUE, "on") for each in found if each is not None), None)
