"""Lays a page out: each table's caption, heads, rows and notes, as the marks of their cells."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..formulas import Array
from .body_limits import trimmed
from .chunks import extents, find_chunks, within
from .head_spans import Extent as Column
from .head_spans import columns_under
from .marks import GAP, STEP, Marks, Mask, Members, Piece, Rule, cells_of, without_specks
from .page_heads import PHRASE, Tier, find_heads, is_ruled
from .rows_and_columns import find_columns, find_lines
from .table_extents import Extent, find_tables

#: The lines above and below a table that are kept for its caption and its notes.
ABOVE, BELOW = 11, 2
#: They lie within so many digit heights of it. A caption ends at so many full lines, which are prose.
CAPTION_REACH, NOTE_REACH, PROSE_LINES = 40.0, 8.0, 4
#: A full line is at least this many digit heights long.
FULL_LINE = 42.0
#: More words or figures than this at its side are prose or another table.
FLANKING = 3
#: Type under this share of the page's is another size.
SMALLER_TYPE = 0.85

#: For each chunk: whether it is a figure, and whether it is words. Dirt is neither.
Sorter = Callable[[list[Members]], tuple[Mask, Mask]]


class PageRow(NamedTuple):
    y: float
    pieces: list[Piece]
    role: Literal["body", "head", "prose"] = "prose"
    #: Which table it is in.
    table: int | None = None
    #: A rule runs above it, right across the table.
    ruled: bool = False


class Layout(NamedTuple):
    #: In reading order.
    rows: list[PageRow]
    bodies: list[Extent]
    #: The marks of each row of figures that is in no table.
    strays: list[Members]


def lay_out(marks: Marks, sort: Sorter) -> Layout:
    chunks = find_chunks(marks, np.flatnonzero(~marks.small & ~marks.blot & ~marks.turned), GAP)
    is_figure, is_word = sort(chunks)
    boxes = extents(marks, chunks)
    bodies, strays = find_tables(boxes, is_figure, is_word, marks.height)
    bodies = [trimmed(marks, body, boxes[is_word]) for body in bodies]
    free = np.ones(len(marks.boxes), dtype=bool)
    tables = [_body_rows(marks, body, free, table) for table, body in enumerate(bodies)]
    heads = [
        _head_rows(marks, body, columns, free, table)
        for table, (body, (_, columns)) in enumerate(zip(bodies, tables, strict=True))
    ]
    rows: list[PageRow] = []
    for body, (body_rows, columns), head_rows in zip(bodies, tables, heads, strict=True):
        own = _with_rules(marks, _with_empty_columns(marks, [*head_rows, *body_rows], columns), body)
        is_flanked = _is_flanked(body, boxes[is_figure | is_word], marks.height)
        top = min((marks.boxes[piece.members, 1].min() for row in own for piece in row.pieces), default=body.top)
        rows += [*_caption(marks, body._replace(top=top), free, is_flanked, bodies), *own]
        if not any(other.top > body.bottom for other in bodies):
            rows += _prose(marks, body, (body.bottom, body.bottom + NOTE_REACH * marks.height), free, is_flanked)[
                :BELOW
            ]
    in_tables = np.concatenate([np.zeros(0, int), *(piece.members for row in rows for piece in row.pieces)])
    stray_marks = (np.concatenate([chunks[at] for at in stray]) for stray in strays)
    return Layout(rows, bodies, [members for members in stray_marks if not np.isin(members, in_tables).all()])


def _body_rows(marks: Marks, body: Extent, free: Mask, table: int) -> tuple[list[PageRow], list[Column]]:
    size = marks.height
    # A rule that shows anywhere in the body parts all its rows, however faint it is in the others.
    crossing = (rule for rule in marks.rules if rule.top < body.bottom - size and rule.bottom > body.top + size)
    marks = marks._replace(rules=[Rule(x, body.top, body.bottom) for x in sorted({rule.x for rule in crossing})])
    own = within(
        marks, body.left - 1.2 * size, body.top - 0.1 * size, body.right + 1.2 * size, body.bottom + 0.2 * size
    )
    own = own[free[own] & ~marks.turned[own]]
    blots = np.flatnonzero(
        marks.blot & (marks.boxes[:, 2:] > body[:2]).all(axis=1) & (marks.boxes[:, :2] < body[2:]).all(axis=1)
    )
    centres, lines = find_lines(_at_own_size(marks, own), np.union1d(own, blots))
    free[own] = False
    steps = find_columns(marks, centres, lines) if lines else []
    columns = [(start * STEP * size, stop * STEP * size) for start, stop in steps] or [(body.left, body.right)]
    rows = []
    for y, line in zip(centres, lines, strict=True) if steps else ():
        pieces = [_with_reach(marks, piece, columns) for piece in cells_of(marks, line, y, steps)]
        rows.append(PageRow(y, pieces, "body", table))
    return rows, columns


def _at_own_size(marks: Marks, own: Members) -> Marks:
    """A table may be set in smaller type than the prose that gives the page its size, and its lines then lie closer."""
    heights = np.diff(marks.boxes[own[~marks.small[own]]][:, 1::2]).ravel()
    height = float(np.quantile(heights, 0.75)) if len(heights) and not marks.is_text else marks.height
    return marks._replace(height=height) if height < SMALLER_TYPE * marks.height else marks


def _with_reach(marks: Marks, piece: Piece, columns: Sequence[Column]) -> Piece:
    """A remark may run on across the columns after its own."""
    solid = piece.members[~marks.small[piece.members] & ~marks.blot[piece.members]]
    last = columns_under((marks.boxes[solid, 0].min(), marks.boxes[solid, 2].max()), columns)[1] if len(solid) else 0
    return piece._replace(last=max(last, piece.slot or 0))


def _head_rows(marks: Marks, body: Extent, columns: Sequence[Column], free: Mask, table: int) -> list[PageRow]:
    taken = within(marks, body.left, 0, body.right, body.top - marks.height)
    ceiling = marks.boxes[taken[~free[taken]], 3].max(initial=-np.inf)  # The foot of the table above.
    tiers: list[Tier] = find_heads(marks, body, columns, np.flatnonzero(free & (marks.boxes[:, 1] > ceiling)))
    rows = []
    for tier in tiers:
        pieces = [_with_points(marks, piece, free) for piece in tier]
        for piece in pieces:
            free[piece.members] = False
        rows.append(PageRow(float(np.median(marks.boxes[tier[0].members, 1::2])), pieces, "head", table))
    return rows


def _with_points(marks: Marks, piece: Piece, free: Mask) -> Piece:
    """With the points, commas and signs that stand among its letters."""
    (left, top, right, bottom), size = extents(marks, [piece.members])[0].tolist(), marks.height
    near = within(marks, left - 0.6 * size, top, right + 0.6 * size, bottom + 0.2 * size)
    return piece._replace(members=np.union1d(piece.members, near[free[near] & marks.small[near]]))


def _with_empty_columns(marks: Marks, rows: list[PageRow], columns: Sequence[Column]) -> list[PageRow]:
    """A head that shares a column with its neighbour, and stands clear of that column's figures, has an empty one."""
    empty: dict[int, float] = {}
    for row in (row for row in rows if row.role == "head"):
        boxes = extents(marks, [piece.members for piece in row.pieces])
        over = [any(left < end and start < right for start, end in columns) for left, _, right, _ in boxes.tolist()]
        if sum(over) >= len(columns):
            for middle in boxes[~np.array(over), ::2].mean(axis=1).tolist():
                empty[sum(end < middle for _, end in columns)] = middle
    if not empty:
        return rows

    def moved(piece: Piece, is_head: bool) -> Piece:
        left, _, right, _ = extents(marks, [piece.members])[0].tolist()
        clear = is_head and not any(left < end and start < right for start, end in columns)
        own = [
            at + sum(other < at for other in empty) for at, middle in empty.items() if clear and left < middle < right
        ]
        first, last = (slot + sum(at <= slot for at in empty) for slot in (piece.slot or 0, piece.last or 0))
        return piece._replace(slot=own[0], last=own[0]) if own else piece._replace(slot=first, last=last)

    return [row._replace(pieces=[moved(piece, row.role == "head") for piece in row.pieces]) for row in rows]


def _with_rules(marks: Marks, rows: list[PageRow], body: Extent) -> list[PageRow]:
    above = [rows[0].y - 2 * marks.height, *(row.y for row in rows[:-1])] if rows else []
    return [row._replace(ruled=is_ruled(marks, top, row.y, body)) for row, top in zip(rows, above, strict=True)]


def _is_flanked(body: Extent, chunks: Array, size: float) -> bool:
    """Whether prose or another table stands beside it."""
    beside = (chunks[:, 1] > body.top) & (chunks[:, 3] < body.bottom) & (chunks[:, 2] - chunks[:, 0] > 1.5 * size)
    return int(np.count_nonzero(beside & ((chunks[:, 2] < body.left) | (chunks[:, 0] > body.right)))) > FLANKING


def _caption(marks: Marks, table: Extent, free: Mask, is_flanked: bool, bodies: Sequence[Extent]) -> list[PageRow]:
    ceiling = max(
        (
            other.bottom
            for other in bodies
            if other.bottom < table.top and other.left < table.right and table.left < other.right
        ),
        default=0,
    )
    lines = _prose(marks, table, (max(ceiling, table.top - CAPTION_REACH * marks.height), table.top), free, is_flanked)
    kept: list[PageRow] = []
    full = 0
    for row in reversed(lines[-ABOVE:]):
        if not marks.is_text and np.ptp(marks.boxes[row.pieces[0].members, ::2]) > FULL_LINE * marks.height:
            full += 1
        kept.insert(0, row)
        if full >= PROSE_LINES:
            break
    return kept


def _prose(marks: Marks, table: Extent, heights: tuple[float, float], free: Mask, is_flanked: bool) -> list[PageRow]:
    """The lines between two heights. Where something stands beside the table, only those over or under it."""
    among = within(marks, -np.inf, heights[0], np.inf, heights[1])
    among = among[free[among] & ~marks.blot[among] & ~marks.turned[among]]
    if is_flanked:
        phrases = find_chunks(marks, among[~marks.small[among]], PHRASE)
        boxes = extents(marks, phrases)
        beside = [own for own, box in zip(phrases, boxes, strict=True) if box[2] < table.left or box[0] > table.right]
        among = np.setdiff1d(among, np.concatenate([among[:0], *beside]))
    centres, lines = find_lines(marks, among)
    return [PageRow(y, [Piece(without_specks(marks, line), None)]) for y, line in zip(centres, lines, strict=True)]
