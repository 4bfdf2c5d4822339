"""Makes a grid of the lines of one table: each column with its heads, its figures and its remarks."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..entries import Entry, Kind, part_token
from ..layout.wording import plain
from ..tokens import Token
from .grid import Grid, GridColumn, Head, joined_words
from .line_roles import Cell, ReadLine, TableLines, is_turned

#: The most columns that a stored table can have.
MOST_COLUMNS = 100

_PAGES = re.compile(r"\b(?:pages?|contents|index|illustrations)\b", re.IGNORECASE)
_BRACKETED = re.compile(r"\s*[(\[][^()\[\]]*[)\]]")


class _Row(NamedTuple):
    #: By the column of the source that each starts in.
    cells: dict[int, Cell]
    section: str | None


def build_grid(table: TableLines) -> Grid | None:
    """None for what only looks like a table: a list of contents, an index, a numbered list."""
    heads, body = list(table.heads), [line for line in table.body if not line.is_total]
    if heads and heads[-1].is_title and any(_is_section(line, heads[-1]) for line in body):
        body.insert(0, heads.pop())
    lines = [line for line in body if line.has_figures]
    if not lines:
        return None
    rows = _rows(body)
    starts = _column_starts(rows)
    paths = _head_paths(heads, starts)
    stub = starts[0] if 2 * sum(starts[0] in line.words for line in lines) > len(lines) else None
    turned = stub is not None and _reads_turned(rows, stub, heads, lines[0])
    columns: list[GridColumn] = []
    for path, cells in zip(paths, _by_column(rows, starts), strict=True):
        columns += _columns(path, cells)
    grid = Grid(
        columns=tuple(columns),
        sections=tuple(row.section for row in rows),
        caption=tuple(table.caption),
        notes=tuple(table.notes),
        head_lines=tuple(line.source.line for line in heads),
        body_lines=tuple(line.source.line for line in table.body),
        reads_across=turned,
    )
    return grid if grid.figure_columns and not _is_list(grid) else None


def _is_section(line: ReadLine, like: ReadLine) -> bool:
    return (
        line.is_title
        and len(line.cells) == len(like.cells)
        and any(map(str.isdigit, line.text)) == any(map(str.isdigit, like.text))
    )


def _reads_turned(rows: Sequence[_Row], stub: int, heads: Sequence[ReadLine], first: ReadLine) -> bool:
    """Judged on whole labels, which may have taken several lines. A line of heads means that the columns are named."""
    if any(len(line.cells) > 2 for line in heads):
        return False
    lines = [replace(first, cells=tuple(row.cells.values())) for row in rows[:7]]
    return len(lines) > 1 and is_turned(lines, stub)


def _rows(body: Sequence[ReadLine]) -> list[_Row]:
    """A row for each line of figures. The lines between are sections' titles, or the rest of a row's label."""
    rows: list[_Row] = []
    waiting: dict[int, Cell] = {}
    section = None
    of_words = Counter(column for line in body if line.has_figures for column in line.words)
    labels = {column for column, count in of_words.items() if 4 * count > len(body) - count}
    for line, below in zip(body, [*body[1:], None], strict=True):
        cells = {cell.span.first: cell for cell in line.cells}
        is_label = bool(line.words) and line.words.keys() <= labels and not (line.is_title and len(line.cells) > 1)
        if line.has_figures or not (line.words or line.is_title):
            rows += [_Row(_merged(waiting, cells), section)] if line.figures else []
            waiting = {}
        elif is_label and (waiting or (below and _continues(below, line) and not _starts_small(line))):
            waiting = _merged(waiting, cells)
        elif is_label and rows and (_starts_small(line) or _is_indented(line, rows[-1])):
            rows[-1] = _Row(_merged(rows[-1].cells, cells), rows[-1].section)
        else:
            section = plain(line.text)
    return rows


def _starts_small(line: ReadLine) -> bool:
    return line.text[:1].islower() or line.text[:1] == "("


def _is_indented(line: ReadLine, row: _Row) -> bool:
    above = row.cells.get(line.cells[0].span.first)
    in_text = line.cells[0].span.token.place is None
    return in_text and above is not None and line.cells[0].span.token.start > above.span.token.start


def _continues(below: ReadLine, line: ReadLine) -> bool:
    """Whether the label that a line starts goes on in the line below."""
    first = line.cells[0]
    rest = below.words.get(first.span.first)
    if below.source.ruled or first.span.token.place is not None or first.span.last > first.span.first:
        return False
    return rest is None or not rest.span.token.text[:1].isupper() or first.span.token.text.endswith((",", "-"))


def _merged(upper: dict[int, Cell], lower: dict[int, Cell]) -> dict[int, Cell]:
    cells = dict(sorted((upper | lower).items()))
    for column in upper.keys() & lower.keys():
        first, second = upper[column], lower[column]
        if first.entry.kind is Kind.WORDS:
            token = first.span.token._replace(text=joined_words([first.span.token.text, second.span.token.text]))
            cells[column] = first._replace(span=first.span._replace(token=token))
        else:
            cells[column] = first
    return cells


def _column_starts(rows: Sequence[_Row]) -> list[int]:
    """The source's columns that hold anything. Two that no row uses together, and that some cell spans, are one."""
    cells = [cell for row in rows for cell in row.cells.values() if cell.entry.kind is not Kind.BLANK]
    starts = sorted({cell.span.first for cell in cells})
    spanned = {(cell.span.first, cell.span.last) for cell in cells if cell.entry.is_figure}
    kept = starts[:1]
    for left, right in pairwise(starts):
        apart = any(left in row.cells and right in row.cells for row in rows)
        if apart or not any(first <= left and right <= last for first, last in spanned):
            kept.append(right)
    return kept


def _by_column(rows: Sequence[_Row], starts: Sequence[int]) -> list[list[Cell | None]]:
    columns: list[list[Cell | None]] = [[None] * len(rows) for _ in starts]
    for at, row in enumerate(rows):
        for cell in row.cells.values():
            first = max(0, bisect_right(starts, cell.span.first) - 1)
            if cell.entry.kind is not Kind.BLANK or cell.span.first in starts:
                columns[first][at] = cell
            # What a remark or a dash runs across is not lacking.
            for covered in range(first + 1, bisect_right(starts, cell.span.last)):
                columns[covered][at] = columns[covered][at] or cell._replace(entry=cell.entry._replace(kind=Kind.BLANK))
    return columns


class _Path(NamedTuple):
    heads: list[Head]
    #: The lines of the lowest head, where the format shows them.
    lines: tuple[str, ...] = ()


def _head_paths(heads: Sequence[ReadLine], starts: Sequence[int]) -> list[_Path]:
    paths = [_Path([]) for _ in starts]
    for tier, line in enumerate(heads):
        for cell, last in zip(line.cells, _reaches(line, heads[tier + 1 :]), strict=True):
            if cell.entry.kind in (Kind.BLANK, Kind.DITTO):
                continue
            under = range(bisect_left(starts, cell.span.first), bisect_right(starts, last))
            text = plain(cell.span.token.text).strip("=_~ ") + " =" * cell.span.token.text.endswith(" =")
            for at in under:
                head = Head(text, tier, len(under), cell.entry.kind is Kind.FIGURES)
                paths[at] = _Path([*paths[at].heads, head], cell.span.lines)
    return paths


def _reaches(line: ReadLine, lower: Sequence[ReadLine]) -> Iterator[int]:
    """The last column of each head. A file that cannot merge cells leaves those to the right of a wide head empty."""
    named = {cell.span.first for other in lower for cell in other.cells}
    for cell, following in zip(line.cells, [*line.cells[1:], None], strict=True):
        last, stop = cell.span.last, following.span.first if following else max(named, default=0) + 1
        is_field = cell.span.token.place is not None and not line.source.is_head
        if (
            is_field
            and last == cell.span.first
            and last in named
            and (following is None or last > min(named) or cell.entry.is_figure)
        ):
            while last + 1 < stop and last + 1 in named:
                last += 1
        yield last


def _columns(path: _Path, cells: Sequence[Cell | None]) -> list[GridColumn]:
    """One column, or one for each of the figures that its cells hold."""
    cells = _with_idle_dittos_blank(cells)
    kinds = Counter(cell.entry.kind for cell in cells if cell)
    figures = kinds[Kind.FIGURES] + (kinds[Kind.DAMAGED] if kinds[Kind.FIGURES] else 0)
    labelled = sum(len((c.entry.parts[0].unit or "").split()) > 2 for c in cells if c and c.entry.parts)
    if figures - labelled < kinds[Kind.WORDS] or not figures:
        tokens = tuple(cell.span.token if cell and cell.entry.kind is not Kind.BLANK else None for cell in cells)
        return [GridColumn(tuple(path.heads), tokens, is_words=True)]
    several = [cell.entry for cell in cells if cell and len(cell.entry.parts) > 1]
    joint = Counter(entry.joint for entry in several).most_common(1)[0][0] if several else None
    if joint == "ratio" and all(entry.parts[0].text == "1" for entry in several):
        cells = [_run_of(cell) for cell in cells]
        several, joint = [], None
    count = max((len(entry.parts) for entry in several), default=1)
    units = (
        [part.unit for part in max(several, key=lambda entry: len(entry.parts)).parts] if joint == "compound" else []
    )
    remarks = {
        row: "" if cell.entry.kind is Kind.BLANK else cell.span.token.text
        for row, cell in enumerate(cells)
        if cell and cell.entry.kind in (Kind.BLANK, Kind.PLACEHOLDER, Kind.WORDS)
    }
    found = []
    for part, heads in enumerate(_shared_heads(path, count, joint)):
        tokens = tuple(_token(cell, part, units) for cell in cells)
        own = remarks if not part else {row: "" for row, token in enumerate(tokens) if token is None}
        found.append(GridColumn(heads, tokens, remarks=own, joint=joint, part=part))
    return found


def _with_idle_dittos_blank(cells: Sequence[Cell | None]) -> list[Cell | None]:
    """In a column of figures, a ditto mark with no figure above it repeats a word or a unit."""
    kinds = [cell.entry.kind if cell else None for cell in cells]
    first = kinds.index(Kind.FIGURES) if Kind.FIGURES in kinds else 0
    return [
        cell._replace(entry=Entry(Kind.BLANK)) if cell and at < first and kinds[at] is Kind.DITTO else cell
        for at, cell in enumerate(cells)
    ]


def _run_of(cell: Cell | None) -> Cell | None:
    """A slope of "1 in 20" is the one figure 20."""
    if cell is None or len(cell.entry.parts) != 2:
        return cell
    run = cell.entry.parts[1]._replace(unit="1 in", start=0)
    return cell._replace(entry=cell.entry._replace(parts=(run,)))


def _token(cell: Cell | None, part: int, units: Sequence[str | None]) -> Token | None:
    if cell is None:
        return None
    parts = cell.entry.parts
    if cell.entry.kind in (Kind.DAMAGED, Kind.DITTO):
        return None if part else cell.span.token
    if len(parts) == 1 and parts[0].unit in units:  # Inches alone, in a column of feet and inches.
        return part_token(cell.span.token, parts[0], True) if units[part] == parts[0].unit else None
    return part_token(cell.span.token, parts[part], len(parts) == 1) if part < len(parts) else None


def _shared_heads(path: _Path, count: int, joint: str | None) -> list[tuple[Head, ...]]:
    """Where the head has a line or a bracket for each figure of the cell, each gets its own."""
    if count == 1 or joint != "list" or not path.heads:
        return [tuple(path.heads)] * count
    *upper, lowest = path.heads
    brackets = _BRACKETED.findall(lowest.text)
    bare = _BRACKETED.sub("", lowest.text)
    if len(brackets) == count:
        texts = [bare + bracket for bracket in brackets]
        if len(path.lines) == count and all(_BRACKETED.sub("", line) for line in path.lines):
            texts = list(path.lines)
    elif len(path.lines) == count:
        texts = list(path.lines)
    elif len(brackets) == count - 1:
        texts = [bare, *(f"{bare.split()[0]}{bracket}" for bracket in brackets if bare.split())]
    else:
        texts = []
    return (
        [(*upper, lowest._replace(text=text)) for text in texts] if len(texts) == count else [tuple(path.heads)] * count
    )


def _is_list(grid: Grid) -> bool:
    """Its only figures number its lines, or are pages."""
    labels = [token.text for column in grid.columns if column.is_words for token in column.tokens if token]
    if len(labels) > 3 and 2 * sum(label.endswith(",") for label in labels) > len(labels):
        return all(not (np.nan_to_num(column.values) % 1).any() for column in grid.figure_columns)
    columns = [column for column in grid.figure_columns if column.part == 0]
    if len(columns) == len(grid.columns) and len(columns) > 1:
        return False
    known = [column.values[~np.isnan(column.values)] for column in columns]
    counted = [len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.7) for values in known]
    others = [(column, values) for column, values, counts in zip(columns, known, counted, strict=True) if not counts]
    if len(others) != 1 or len(grid.figure_columns) == len(grid.columns):
        return not others and len(columns) == 1
    column, values = others[0]
    words = " ".join([column.head, *(line.text for line in grid.caption[-2:] if len(line.text) < 40)])
    in_order = len(values) > 7 and bool((np.diff(values) >= 0).all()) and not column.head
    return bool((values % 1 == 0).all()) and (in_order or _PAGES.search(words) is not None)
