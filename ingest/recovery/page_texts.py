"""Finds the pages of a listing, and gives each its share of the text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from ..books.description import TableSpec
from ..fitting.sheet import Sheet, read_sheet
from ..grids.line_roles import CAPTION_LINES
from ..layout.lines import holds_figures, is_wording
from ..layout.table import Column, Table
from ..tokens import Line
from .anchors import find_anchors
from .pagination import Page, find_pages

#: A line with fewer letters may be a row that is too garbled to look like one.
CAPTION_LETTERS = 12


@dataclass(frozen=True)
class PageText:
    """A page of a listing with its share of the text. Its sheet holds only the anchors until it is aligned."""

    page: Page
    sheet: Sheet


def find_page_texts(lines: Sequence[Line], spec: TableSpec) -> list[PageText]:
    anchors, pipes = find_anchors(lines, spec)
    anchored = {anchor.at for anchor in anchors}
    wording = [at not in anchored and is_wording(line) for at, line in enumerate(lines)]
    pages = find_pages(
        anchors, lines, spec.blocks or 1, list(spec.column).index(spec.regular or ""), list(accumulate(wording))
    )
    columns = tuple(Column(column) for column in spec.columns)
    edges = [_part(lines, wording, before, after) for before, after in zip([None, *pages], [*pages, None], strict=True)]
    page_texts: list[PageText] = []
    for page, (above, start), (stop, below) in zip(pages, edges, edges[1:], strict=False):
        caption = [lines[at] for at in range(above, start) if wording[at]]
        # The first words below a page are its footing, so they are no part of the next one's caption.
        if page_texts and any(parameter.footing for parameter in spec.parameters.values()):
            caption = caption[1:]
        footing = [lines[at] for at in range(stop, below) if wording[at]][:1]
        # What looks like words between its last anchor and its footing is garbled rows.
        body = [lines[at] for at in range(start, stop) if not wording[at] or at > page.anchors[-1].at]
        rows = tuple(anchor.row for anchor in page.anchors)
        table = Table(
            spec, columns, rows, caption=tuple(caption[-CAPTION_LINES:]), body=tuple(body), footing=tuple(footing)
        )
        page_texts.append(PageText(page, read_sheet(table).with_values(pipes[page.pipe])))
    return page_texts


def _part(lines: Sequence[Line], wording: list[bool], before: Page | None, after: Page | None) -> tuple[int, int]:
    """Where one page's text stops and the next one's starts."""
    low = before.anchors[-1].at + 1 if before else 0
    high = max(low, after.anchors[0].at if after else len(lines))
    words = [at for at in range(low, high) if wording[at]]
    if words:
        stop = next((at for at in words if _is_caption(lines[at])), words[0])
        return stop if before else 0, words[-1] + 1 if after else len(lines)
    if not before or not after:
        return (high, high) if before else (low, low)
    # Nothing marks the break, so the lines between are shared out by the rows that each page still lacks.
    owed = before.height - 1 - before.line_of(before.anchors[-1])
    figures = list(accumulate(len(lines[at].tokens) for at in range(low, high)))
    share = (figures[-1] if figures else 0) * owed / max(1, owed + after.line_of(after.anchors[0]))
    middle = low + sum(count <= share + 1 for count in figures) if owed else low
    return middle, middle


def _is_caption(line: Line) -> bool:
    return is_wording(line) and sum(map(str.isalpha, line.text)) >= CAPTION_LETTERS


def stray_stretches(lines: Sequence[Line], page_texts: Sequence[PageText]) -> list[tuple[int, list[Line]]]:
    """Runs of figures that no page was given, each with the number of pages before it."""
    given = {line.number: at + 1 for at, page_text in enumerate(page_texts) for line in page_text.sheet.table.body}
    stretches: list[tuple[int, list[Line]]] = [(0, [])]
    for line in lines:
        if line.number in given or _is_caption(line):
            before = given.get(line.number, stretches[-1][0])
            if not stretches[-1][1]:
                stretches.pop()
            stretches.append((before, []))
        else:
            stretches[-1][1].append(line)
    return [(before, stretch) for before, stretch in stretches if sum(map(holds_figures, stretch)) >= 2]


def neighbour(page_text: PageText, pages_on: int, body: Sequence[Line] = ()) -> PageText:
    """The page that lies some pages on from this one, holding the given text."""
    page = replace(
        page_text.page, start=page_text.page.start + pages_on * (page_text.page.stop - page_text.page.start), anchors=[]
    )
    table = replace(page_text.sheet.table, caption=(), body=tuple(body), footing=())
    return PageText(page, page_text.sheet.with_table(table))
