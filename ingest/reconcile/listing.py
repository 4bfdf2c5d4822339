"""Finds the pages of a listing, and gives each its share of the text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from ingest.books.description import TableSpec
from ingest.layout.blocks import CAPTION_LINES, holds_figures, is_wording
from ingest.layout.table import Column, Table
from ingest.reconcile.anchors import find_anchors
from ingest.reconcile.pages import Page, find_pages
from ingest.reconcile.sheet import Sheet
from ingest.tokens import Line


@dataclass
class Leaf:
    """A page of a listing with its share of the text. Its sheet holds only the anchors until it is aligned."""

    page: Page
    sheet: Sheet


def find_leaves(lines: Sequence[Line], spec: TableSpec) -> list[Leaf]:
    anchors, pipes = find_anchors(lines, spec)
    anchored = {anchor.at for anchor in anchors}
    wording = [at not in anchored and is_wording(line) for at, line in enumerate(lines)]
    pages = find_pages(
        anchors, lines, spec.blocks or 1, list(spec.column).index(spec.regular or ""), list(accumulate(wording))
    )
    columns = tuple(Column(column) for column in spec.columns)
    edges = [_part(lines, wording, before, after) for before, after in zip([None, *pages], [*pages, None], strict=True)]
    leaves: list[Leaf] = []
    for page, (above, start), (stop, below) in zip(pages, edges, edges[1:], strict=False):
        caption = [lines[at] for at in range(above, start) if wording[at]]
        # The first words below a page are its footing, so they are no part of the next one's caption.
        caption = caption[bool(leaves) and any(p.footing for p in spec.parameters.values()) :][-CAPTION_LINES:]
        footing = [lines[at] for at in range(stop, below) if wording[at]][:1]
        body = [lines[at] for at in range(start, stop) if not wording[at]]
        rows = tuple(anchor.row for anchor in page.anchors)
        sheet = Sheet(Table(spec, columns, rows, tuple(caption), (), tuple(body), tuple(footing)))
        sheet.values = dict(pipes[page.pipe])
        leaves.append(Leaf(page, sheet))
    return leaves


def _part(lines: Sequence[Line], wording: list[bool], before: Page | None, after: Page | None) -> tuple[int, int]:
    """Where one page's text stops and the next one's starts."""
    low = before.anchors[-1].at + 1 if before else 0
    high = max(low, after.anchors[0].at if after else len(lines))
    words = [at for at in range(low, high) if wording[at]]
    if words:
        return words[0] if before else 0, words[-1] + 1 if after else len(lines)
    if not before or not after:
        return (high, high) if before else (low, low)
    # Nothing marks the break, so the lines between are shared out by the rows that each page still lacks.
    owed = before.height - 1 - before.line_of(before.anchors[-1])
    figures = list(accumulate(len(lines[at].tokens) for at in range(low, high)))
    share = (figures[-1] if figures else 0) * owed / max(1, owed + after.line_of(after.anchors[0]))
    middle = low + sum(count <= share + 1 for count in figures) if owed else low
    return middle, middle


def stray_stretches(lines: Sequence[Line], leaves: Sequence[Leaf]) -> list[tuple[int, list[Line]]]:
    """Runs of figures that no page was given, each with the number of pages before it."""
    given = {line.number: at + 1 for at, leaf in enumerate(leaves) for line in leaf.sheet.table.body}
    stretches: list[tuple[int, list[Line]]] = [(0, [])]
    for line in lines:
        if line.number in given or is_wording(line):
            before = given.get(line.number, stretches[-1][0])
            stretches[len(stretches) - (not stretches[-1][1]) :] = [(before, [])]
        else:
            stretches[-1][1].append(line)
    return [(before, stretch) for before, stretch in stretches if sum(map(holds_figures, stretch)) >= 2]


def neighbour(leaf: Leaf, pages_on: int, body: Sequence[Line] = ()) -> Leaf:
    """The page that lies some pages on from this one, holding the given text."""
    page = replace(leaf.page, start=leaf.page.start + pages_on * (leaf.page.stop - leaf.page.start), anchors=[])
    table = replace(leaf.sheet.table, caption=(), body=tuple(body), footing=())
    return Leaf(page, Sheet(table, leaf.sheet))
