"""Tells a table's lines apart: caption, heads, body and notes. One sheet or ruled frame may hold several tables."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from ..entries import Entry, Kind, read_entry
from ..facts.label import names_a_quantity
from ..figures import parse_figure
from ..glyphs import as_figure
from ..readers.notation import plain_number
from ..tokens import UNREADABLE, DecimalMark, GridLine, Line, Span

#: How many lines above a table are kept as its caption, and how many below as its notes.
CAPTION_LINES, NOTE_LINES = 30, 3
#: The most lines of figures that can be heads, unless heads in words follow them.
FIGURE_HEADS = 3
#: Figures across the top have at least so many digits fewer than those of the rows.
ROUNDER = 0.7

_TOTAL = re.compile(r"\W*(?:grand |sub-?)?(?:total|sum|mean|average)s?\W*", re.IGNORECASE)


class Cell(NamedTuple):
    span: Span
    entry: Entry


@dataclass(frozen=True)
class ReadLine:
    source: GridLine
    cells: tuple[Cell, ...]

    @cached_property
    def figures(self) -> dict[int, Cell]:
        """By column. A ditto mark stands for one."""
        return {cell.span.first: cell for cell in self.cells if cell.entry.is_figure or cell.entry.kind is Kind.DITTO}

    @cached_property
    def words(self) -> dict[int, Cell]:
        return {cell.span.first: cell for cell in self.cells if cell.entry.kind is Kind.WORDS}

    @cached_property
    def is_title(self) -> bool:
        """One cell of words, or a label with one wide cell after it, as in "Size of nozzle | 1 inch"."""
        last = self.cells[-1]
        wide = last.span.last - last.span.first > 1
        if len(self.cells) == 1:
            unit = last.entry.parts[-1].unit or "" if last.entry.parts else ""
            has_unit = len(unit) > 3 or (unit != "" and (last.span.last > last.span.first or not last.span.token.spot))
            return last.entry.kind is Kind.WORDS or wide or bool(has_unit)
        return len(self.cells) == 2 and wide and self.cells[0].entry.kind is Kind.WORDS

    @cached_property
    def has_figures(self) -> bool:
        is_head = self.source.is_head and self.cells[0].span.token.spot is not None  # Its place on the page shows it.
        return not (is_head or self.is_title) and any(cell.entry.is_figure for cell in self.cells)

    @cached_property
    def is_total(self) -> bool:
        return self.has_figures and any(_TOTAL.fullmatch(cell.span.token.text) for cell in self.words.values())

    @property
    def text(self) -> str:
        return " ".join(cell.span.token.text for cell in self.cells)


@dataclass
class TableLines:
    caption: list[Line]
    heads: list[ReadLine]
    body: list[ReadLine]
    notes: list[Line] = field(default_factory=list)


def split_tables(lines: Sequence[GridLine], mark: DecimalMark, is_original: bool) -> list[TableLines]:
    tables: list[TableLines] = []
    above: list[Line] = []
    for table, group in groupby(lines, key=lambda line: line.table):
        if table is None:
            above += [line.line for line in group]
            continue
        read = _with_stubs_in_rows([read_line(line, mark, is_original) for line in group if line.spans])
        for titles, heads, body in (part for stretch in _stretches(read) for part in _parts(stretch)):
            if tables and _repeats_heads(body, tables[-1]):
                continue
            if not body and (worded := _of_words(above, [*titles, *heads])):
                # It may say what the next table is of, so it stays among the lines above that.
                tables.append(worded)
            above += [line.source.line for line in titles]
            if body:
                _add_notes(tables, above)
                tables.append(TableLines(above[-CAPTION_LINES:], heads, body))
                above = []
            else:
                above += [line.source.line for line in heads]
    _add_notes(tables, above)
    return tables


def _repeats_heads(body: Sequence[ReadLine], table: TableLines) -> bool:
    """A long table may have its heads again at its foot, where those that are figures look like rows."""
    return bool(body) and {line.text for line in body} <= {line.text for line in table.heads}


def _add_notes(tables: Sequence[TableLines], below: list[Line]) -> None:
    """To the last table of figures."""
    if last := next((table for table in reversed(tables) if any(line.has_figures for line in table.body)), None):
        last.notes = below[:NOTE_LINES]


def _of_words(above: list[Line], lines: Sequence[ReadLine]) -> TableLines | None:
    """A table with no figures, if two lines or more have several cells. The first is heads, unless more are marked."""
    wide = [at for at, line in enumerate(lines) if len(line.cells) > 1]
    if len(wide) < 2:
        return None
    own = list(lines[wide[0] : wide[-1] + 1])
    heads = min(len(list(takewhile(lambda line: line.source.is_head, own))) or 1, len(own) - 1)
    before, after = ([line.source.line for line in part] for part in (lines[: wide[0]], lines[wide[-1] + 1 :]))
    return TableLines([*above, *before][-CAPTION_LINES:], own[:heads], own[heads:], after[:NOTE_LINES])


def read_line(line: GridLine, mark: DecimalMark, is_original: bool) -> ReadLine:
    cells = []
    for span in line.spans:
        token = span.token if span.token.spot and span.token.spot.readings else plain_number(span.token, mark)
        # "1 100" on two lines of a cell is two figures, and no thousand.
        text = " ; ".join(plain_number(token._replace(text=own), mark).text for own in span.lines) or token.text
        entry = (
            Entry(Kind.DAMAGED)
            if token.smudged or (token.spot and text == UNREADABLE)
            else read_entry(text, is_original)
        )
        if span.lines and entry.kind is not Kind.FIGURES:
            entry = read_entry(token.text, is_original)
        cells.append(Cell(span._replace(token=token), entry))
    return ReadLine(line, tuple(cells))


def _with_stubs_in_rows(lines: list[ReadLine]) -> list[ReadLine]:
    """A size that serves two lines is set half way between them, on a line of its own. It goes to the upper one."""
    rows = [line for line in lines if line.has_figures and line.cells[0].entry.is_figure]
    stub = min(rows, key=lambda line: line.cells[0].span.first, default=None)
    start = stub.cells[-1].span.last + 1 if stub else 0
    if any(line.cells[0].span.first < start <= line.cells[-1].span.last for line in rows):
        return lines
    done: list[ReadLine] = []
    for line in lines:
        is_stub = line.has_figures and line.cells[-1].span.last < start
        if is_stub and done and done[-1].has_figures and done[-1].cells[0].span.first >= start:
            upper = done.pop()
            source = upper.source._replace(spans=(*line.source.spans, *upper.source.spans))
            line = ReadLine(source, (*line.cells, *upper.cells))
        done.append(line)
    return done


def _stretches(lines: list[ReadLine]) -> Iterator[list[ReadLine]]:
    """Cut before each title that stands over new heads, since the tables on either side may have nothing in common."""
    start, rows = 0, 0
    for at, (line, below) in enumerate(pairwise(lines)):
        if (
            line.is_title
            and rows > FIGURE_HEADS
            and not below.is_title
            and len(below.words) > max(1, len(below.figures))
        ):
            first = at
            while lines[first - 1].is_title or (
                lines[first - 1].words and _have_units(lines[first - 1]) and not _have_units(lines[first - 2])
            ):
                first -= 1
            yield lines[start:first]
            start, rows = first, 0
        rows += line.has_figures
    yield lines[start:]


class _Columns(NamedTuple):
    """What the lines of figures mostly have, column by column."""

    of_figures: frozenset[int]
    #: The first column that nearly every row has a figure in.
    key: int
    #: The column of words before it, if there is one.
    stub: int | None
    #: Whether the key is now and then left blank.
    has_gaps: bool


def _usual_columns(rows: Sequence[ReadLine]) -> _Columns:
    figures = Counter(column for row in rows for column in row.figures)
    words = Counter(column for row in rows for column in row.words)
    of_figures = frozenset(column for column in figures if figures[column] > words[column]) or frozenset(figures)
    key = min((column for column in of_figures if 2 * figures[column] > len(rows)), default=min(of_figures))
    stub = min((column for column in words if column < min(of_figures) and 3 * words[column] > len(rows)), default=None)
    return _Columns(of_figures, key, stub, figures[key] + words[key] < len(rows) - FIGURE_HEADS)


def _parts(lines: list[ReadLine]) -> Iterator[tuple[list[ReadLine], list[ReadLine], list[ReadLine]]]:
    """The titles, heads and body of each table. The last may be titles alone."""
    rows = [line for line in lines if line.has_figures]
    if not rows:
        yield lines, [], []
        return
    columns, start = _usual_columns(rows), 0
    while start < len(lines):
        first = _first_row(lines, start, columns)
        stop = _end_of_body(lines, first, columns)
        above = lines[start:first]
        titles = next((at for at, line in enumerate(above) if not _is_caption(line, columns)), len(above))
        yield above[:titles], above[titles:], lines[first:stop]
        start = stop


def _is_caption(line: ReadLine, columns: _Columns) -> bool:
    """A title from the left edge, or a note such as "Inside diameter | 2.067"."""
    if line.is_title:
        return line.cells[0].span.first <= min(columns.key, *columns.of_figures) and len(line.cells) == 1
    label = line.cells[0]
    is_statement = len(line.figures) == 1 and label.entry.kind is Kind.WORDS and label.span.first <= columns.key
    return (
        is_statement
        and _is_narrow(line)
        and len(line.cells) < min(4, len(columns.of_figures))
        and line.cells[1].entry.is_figure
    )


def _has_heads(line: ReadLine, columns: _Columns) -> bool:
    """Whether it has words where the rows have figures."""
    over = [
        cell
        for cell in line.words.values()
        if not columns.of_figures.isdisjoint(range(cell.span.first, cell.span.last + 1))
    ]
    if line.is_title or len(over) <= len(line.figures):
        return False
    return len(over) > 1 or len(columns.of_figures) == 1 or not line.has_figures


def _first_row(lines: Sequence[ReadLine], start: int, columns: _Columns) -> int:
    """Where the body starts. Lines of figures above it are the arguments or the sizes across the top."""
    passed = 0
    for at in range(start, len(lines)):
        line, below = lines[at], lines[at + 1 : at + 1 + 2 * FIGURE_HEADS]
        if not line.has_figures or _has_heads(line, columns) or _is_note(lines, at, columns):
            continue
        if passed >= FIGURE_HEADS:
            is_head = _is_above_more_heads(line, below, columns)
        else:
            is_head = _is_figure_head(lines[start:at], line, below, columns)
        if not is_head:
            return _start_of_label(lines, start, at, columns)
        passed += 1
    return len(lines)


def _is_above_more_heads(line: ReadLine, below: Sequence[ReadLine], columns: _Columns) -> bool:
    """A maker may list many dimensions of each pipe over its columns, before any row has an argument."""
    before_rows = takewhile(lambda other: columns.key not in other.figures, [line, *below])
    return any(_has_heads(other, columns) for other in before_rows)


def _is_note(lines: Sequence[ReadLine], at: int, columns: _Columns) -> bool:
    return _is_caption(lines[at], columns) and any(_has_heads(below, columns) for below in lines[at + 1 : at + 8])


def _start_of_label(lines: Sequence[ReadLine], start: int, row: int, columns: _Columns) -> int:
    """A label that starts on the line above its figures, just under a rule, belongs to the body."""
    if columns.stub is None or row == start or lines[row].source.ruled:
        return row
    above = lines[row - 1]
    return row - 1 if set(above.words) == {columns.stub} and len(above.cells) == 1 and above.source.ruled else row


def _is_figure_head(above: Sequence[ReadLine], line: ReadLine, below: Sequence[ReadLine], columns: _Columns) -> bool:
    """`above` are the table's lines before this one, and `below` the next few."""
    rows = [other for other in below if other.has_figures]
    if not rows or (columns.stub is not None and is_turned([line, *rows], columns.stub)):
        return False
    if _is_marked_as_head(line, rows[-1]) or _stands_over_words(below, columns):
        return True
    if _names_sizes(line, rows[0], columns) or _runs_under_one_head(above, line, rows):
        return True
    is_closed = _are_heads_closed(above, line, columns)
    is_unlike_a_row = bool(above) or columns.key not in line.figures or columns.stub is not None
    if is_unlike_a_row and not is_closed and _is_ruled_off(below):
        return True
    return _lacks_what_rows_have(above, line, rows, columns, is_closed)


def _names_sizes(line: ReadLine, row: ReadLine, columns: _Columns) -> bool:
    """Figures with units, as none of the row's have: "40 mm | 50 mm | Flow"."""
    has_unit = any(cell.entry.parts and cell.entry.parts[0].unit for cell in row.figures.values())
    heads_a_column = not columns.of_figures.isdisjoint(line.words.keys() & row.figures.keys())
    return len(line.figures) > 1 and _have_units(line) and not (_have_units(row) if heads_a_column else has_unit)


def _runs_under_one_head(above: Sequence[ReadLine], line: ReadLine, rows: Sequence[ReadLine]) -> bool:
    """Figures in order with nothing in the stub are the arguments of a grid, if they are round or have one head."""
    start, values = min(line.figures), _values(line)
    over = [cell for other in above for cell in other.cells if cell.span.last >= start]
    has_stub = any(min(row.figures) < start for row in rows)
    is_strict = len(values) > 2 and values in (sorted(set(values)), sorted(set(values), reverse=True))
    is_unnamed = len(over) == 1 or (len(over) < len(values) and _digits(line) < min(map(_digits, rows[:2])) - ROUNDER)
    return is_strict and has_stub and is_unnamed and not any(other.has_figures for other in above)


def _digits(line: ReadLine) -> float:
    """How many significant digits its figures have, on average."""
    texts = [cell.entry.parts[0].text for cell in line.figures.values() if cell.entry.parts]
    return sum(len(text.replace(".", "").strip("-0")) for text in texts) / max(1, len(texts))


def _is_marked_as_head(line: ReadLine, row: ReadLine) -> bool:
    """By its format, or by figures that span columns as a row's do not."""
    return (not _is_narrow(line) and _is_narrow(row)) or (line.source.is_head and not row.source.is_head)


def _stands_over_words(below: Sequence[ReadLine], columns: _Columns) -> bool:
    is_over_title = below[0].is_title and below[0].cells[0].span.first >= columns.key > 0
    return is_over_title or any(_has_heads(other, columns) for other in below[:2])


def _are_heads_closed(above: Sequence[ReadLine], line: ReadLine, columns: _Columns) -> bool:
    """The first rule under the heads parts them from the body."""
    has_rule = any(other.source.ruled for other in [*above, line][1:])
    return has_rule and any(_has_heads(other, columns) for other in above)


def _is_ruled_off(below: Sequence[ReadLine]) -> bool:
    """Whether a rule runs close under it, in a table that has none between its rows, nor between pairs of them."""
    rules = [other.source.ruled for other in below]
    recurs = any(all(rules[at::step]) for step in (2, 3) for at in range(step) if len(rules) > at + step)
    return len(rules) > 1 and any(rules[: FIGURE_HEADS - 1]) and sum(rules) <= len(rules) / 2 and not recurs


def _lacks_what_rows_have(
    above: Sequence[ReadLine], line: ReadLine, rows: Sequence[ReadLine], columns: _Columns, is_closed: bool
) -> bool:
    """A label or an argument. Where words above name each column already, a row may simply have lost it."""
    each_named = any(len(other.words.keys() & columns.of_figures) >= len(line.figures) for other in above)
    labelled = {at for at in range(columns.key) if all(at in row.words for row in rows)}
    if columns.stub is not None:
        is_unlabelled = columns.stub in labelled and columns.stub not in line.words
        return not each_named and (is_unlabelled or _are_years(line))
    if labelled and above and line.cells[0].span.first > max(labelled):
        return not each_named and _is_in_order(line)
    if columns.key in line.figures or min(columns.of_figures) in line.figures:
        return False
    if min(line.words, default=columns.key + 1) <= columns.key:
        return _have_units(line) or not (each_named or _is_row_with_label(above, line))
    return not (each_named and (columns.has_gaps or is_closed)) and _is_in_order(line)


def _is_row_with_label(above: Sequence[ReadLine], line: ReadLine) -> bool:
    """Whether the word at its start is a misread argument, as "O.l" is; or stands for one, as "New" does for an age."""
    figure = parse_figure(as_figure(line.cells[0].span.token.text))
    if figure and figure.decimals:
        return True
    named = {column for other in above for column in other.words}
    return (figure is not None or line.figures.keys() <= named) and not _is_in_order(line)


def _is_narrow(line: ReadLine) -> bool:
    return all(cell.span.first == cell.span.last for cell in line.figures.values())


def _values(line: ReadLine) -> list[float]:
    figures = (parse_figure(cell.entry.parts[0].text) for cell in line.figures.values() if cell.entry.parts)
    return [figure.value for figure in figures if figure]


def _is_in_order(line: ReadLine) -> bool:
    """The figures over a grid rise or fall, or come round again for each group."""
    values = _values(line)
    rises = sum(one < other for one, other in pairwise(values))
    return min(rises, len(values) - 1 - rises) <= len(values) // 5 or len(set(values)) <= len(values) / 2


def _have_units(line: ReadLine) -> bool:
    return all(any(part.unit for part in cell.entry.parts) for cell in line.figures.values())


def _are_years(line: ReadLine) -> bool:
    values = _values(line)
    return len(values) > 1 and all(1700 < value < 2100 for value in values) and _is_in_order(line)


def is_turned(rows: Sequence[ReadLine], stub: int) -> bool:
    """Whether each line is a quantity, named at its left, and one of the first is the argument."""
    first = rows[0]
    if stub not in first.words or len(first.figures) < 3 or _are_years(first):
        return False
    if not any(len(set(values := _values(row))) == len(values) > 2 and _is_in_order(row) for row in rows[:2]):
        return False
    labels = [" ".join(cell.span.token.text for cell in row.words.values()) for row in rows]
    named = sum(names_a_quantity(label) or label.endswith("=") for label in labels)
    is_strip = len(rows) <= 3 and (len(first.figures) >= 2 * len(rows) or labels[0].endswith("="))
    return 2 * named > len(labels) or is_strip


def _end_of_body(lines: Sequence[ReadLine], first: int, columns: _Columns) -> int:
    """The line after the last row. Titles between rows stay in the body, and those after it do not."""
    last = first
    for at in range(first + 1, len(lines)):
        line = lines[at]
        if _has_heads(line, columns) and not _is_remark(line, lines[last], columns):
            break
        if line.has_figures and _heads_more(lines, at, lines[last], lines[:first], columns):
            break
        if line.has_figures or (at == last + 1 and not line.source.ruled and _runs_on(line, columns)):
            last = at
    return min(last + 1, len(lines))


def _is_remark(line: ReadLine, row: ReadLine, columns: _Columns) -> bool:
    """Words in a row that has its argument, or one stray cell of them."""
    has_argument = (
        columns.key in line.figures and not line.source.is_head and not (_have_units(line) and not _have_units(row))
    )
    return has_argument or len(line.words.keys() & columns.of_figures) < min(2, len(columns.of_figures))


def _runs_on(line: ReadLine, columns: _Columns) -> bool:
    """The second line of a label."""
    return not line.words.keys() & columns.of_figures and line.text[:1].islower()


def _heads_more(
    lines: Sequence[ReadLine], at: int, row: ReadLine, above: Sequence[ReadLine], columns: _Columns
) -> bool:
    """Whether a line of figures in the middle of a table is the head of a further block."""
    line, below = lines[at], lines[at + 1 : at + 3]
    if not below or line.is_total or columns.key in line.figures or columns.stub is not None:
        return False
    if line.source.is_head or (_have_units(line) and not _have_units(row)):
        return True
    if _has_heads(below[0], columns):
        return line.figures.keys() | {columns.key} != row.figures.keys() or line.source.ruled
    corner = " ".join(cell.span.token.text for cell in line.words.values())
    if any(corner == other.cells[0].span.token.text for other in above if other.has_figures):
        return _is_in_order(line)
    ruled_off = line.source.ruled and below[0].source.ruled and not row.source.ruled
    return ruled_off and columns.key in below[0].figures and _is_in_order(line)
