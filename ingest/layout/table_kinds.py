"""Lays a block out as one of a book's kinds of table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..books.description import TableSpec
from ..figures import looks_like_figure, parse_figure
from ..glyphs import glyphs
from ..tokens import Line, Token
from .assign_columns import assign_by_kind, assign_columns
from .blocks import Block, entries, holds_figures
from .remarks import with_remarks_spread
from .table import Column, Row, Table, lay_columns
from .wording import MAX_CAPTION_LENGTH, mentions, plain

#: A table's title is within this many lines above its heads.
TITLE_LINES = 6


def outline(block: Block, spec: TableSpec) -> Table | None:
    """The block as this kind of table, with no rows yet; None if it has the wrong number of columns."""
    if spec.layout == "rows":
        return _turned(block, spec)
    if spec.layout == "grid":
        block = with_figure_heads(block)
    width = block.width(widest=spec.blanks)
    if spec.layout == "blocks":
        side_by_side, rest = divmod(width, len(spec.columns))
        width = 0 if rest or side_by_side > (spec.blocks or 1) else len(spec.columns)
    columns = lay_columns(spec, width)
    groups = 1 + max((column.group or 0 for column in columns or ()), default=0)
    if columns is None or any(len(each.values) not in (0, groups) for each in spec.parameters.values()):
        return None
    columns = _headed(columns, [line for line in block.heads if not (spec.sections and _is_title(line))])
    columns = tuple(column._replace(head=column.spec.label or column.head) for column in columns)
    return Table(spec, columns, (), block.caption, block.heads, block.body, block.footing)


def with_rows(table: Table) -> list[Table]:
    """One table, or one for each block if they are separate."""
    if table.rows:
        return [table]
    block, spec = Block(table.caption, table.heads, table.body), table.spec
    sides = block.width(widest=spec.blanks) // len(spec.columns) if spec.layout == "blocks" else 1
    above = sorted([*filter(_is_title, table.heads[-1:]), *table.caption])[-1:] if spec.sections else ()
    section = plain(above[0].text.strip("| ")) if above else None
    blocks = [tuple(_rows(table, side, sides, section)) for side in range(sides)]
    if spec.separate:
        return [replace(table, rows=rows, side=(side, sides)) for side, rows in enumerate(blocks) if rows]
    return [replace(table, rows=sum(blocks, ()))] if any(blocks) else []


def _is_title(line: Line) -> bool:
    return len(line.tokens) == 1 and not line.tokens[0].slot and not looks_like_figure(line.tokens[0].text)


def with_figure_heads(block: Block) -> Block:
    """The figures across the top of a grid look like a row, but one with no argument."""
    first = block.body[0]
    corner_is_figure = not first.tokens[0].slot and first.tokens[0].text[0] in "0123456789."
    headed = block.slotted and any(len(line.tokens) > block.width() / 2 for line in block.heads)
    marked = any(line.role and line.tokens[0].place for line in block.heads)
    if block.slotted and len(block.body) > 1 and not (corner_is_figure or headed or marked):
        return replace(block, heads=(*block.heads, first), body=block.body[1:])
    return block


def _headed(columns: tuple[Column, ...], heads: Sequence[Line]) -> tuple[Column, ...]:
    headed, slot = [], -1
    for column in columns:
        slot += column.has_slot
        words = (plain(token.text) for line in heads for token in line.tokens if token.slot == slot)
        headed.append(column._replace(head=" ".join(words)))
    return tuple(headed)


def _rows(table: Table, side: int, sides: int, section: str | None) -> list[Row]:
    width = sum(column.has_slot for column in table.columns)
    rows = []
    for line in table.body:
        tokens = entries(line)
        if sides > 1:
            tokens = [t for i, t in enumerate(tokens) if (i if t.slot is None else t.slot) // width == side]
            if len(tokens) > 1 and all(glyphs(token.text) == "0" for token in tokens):
                continue  # Zeros pad the last block of a listing.
        if _is_title(line):
            section = plain(line.tokens[0].text) if line.slots else section
        elif (
            len(line.tokens) == 1
            and line.tokens[0].spot
            and line is table.body[-1]
            and not parse_figure(line.tokens[0].text)
        ):
            continue  # Part of a note under the table.
        elif tokens and (line.slots or holds_figures(line)):
            rows.append(assign_by_kind(table.columns, tokens, side * width)._replace(section=section))
    return with_remarks_spread(table.columns, rows)


def _turned(block: Block, spec: TableSpec) -> Table | None:
    """Each line is a quantity, headed at its left, and each column of figures is a row."""
    columns = lay_columns(spec, len(block.body))
    if columns is None or not block.slotted:
        return None
    lines = [{token.slot: token for token in entries(line)} for line in block.body]
    labels = tuple(line[0]._replace(slot=slot) for slot, line in enumerate(lines) if 0 in line)
    columns = _headed(columns, [Line(0, "", labels)])
    rows = tuple(assign_columns(columns, [line.get(slot) for line in lines], ()) for slot in range(1, block.width()))
    return Table(spec, columns, rows, block.caption, block.body[:1], block.body, block.footing)


def find_list(lines: Sequence[Line], spec: TableSpec) -> Table | None:
    """The lines after a list's title that fit its templates."""
    patterns = [_line_pattern(template, spec) for template in spec.line]
    columns = tuple(Column(column) for column in spec.columns)
    rows: list[Row] = []
    body: list[Line] = []
    first = 0
    for at, line in enumerate(lines):
        short = len(line.text) <= MAX_CAPTION_LENGTH
        match = next(filter(None, (pattern.fullmatch(line.text) for pattern in patterns if short)), None)
        if match and (rows or is_titled(spec, lines[max(0, at - TITLE_LINES) : at])):
            found = {name: Token(text, line.number, match.start(name)) for name, text in match.groupdict().items()}
            rows.append(Row(tuple(found.get(column.name) for column in spec.columns)))
            body.append(line)
            first = first or at
        elif rows and line.number > body[-1].number + 2:
            break
    caption = tuple(lines[max(0, first - TITLE_LINES) : first])
    return Table(spec, columns, tuple(rows), caption, (), tuple(body)) if rows else None


def _line_pattern(template: str, spec: TableSpec) -> re.Pattern[str]:
    parts, seen = [], set()
    for name, literal in re.findall(r"\{(\w+)\}|([^\s{]+)", template):
        if name in spec.column and name not in seen:
            seen.add(name)
            parts.append(rf"(?P<{name}>\w.*?)" if spec.column[name].kind == "text" else rf"(?P<{name}>\.?\d[\d,.]*+)")
        else:
            parts.append(re.escape(literal or name))
    return re.compile(r"[\s|]*+" + r"(?:[\s|]|\.(?!\d))*+".join(parts) + r"[\s.|]*+")


def is_titled(spec: TableSpec, lines: Sequence[Line]) -> bool:
    text = " ".join(line.text[:MAX_CAPTION_LENGTH] for line in lines)
    return all(mentions(text, phrase) for phrase in spec.match)


def wording_fit(table: Table) -> tuple[int, int]:
    """How many of the description's phrases the caption and heads have, and how many they lack."""
    everything = " ".join(line.text for line in table.heads)
    marked = any(column.head for column in table.columns)
    found = [
        mentions(column.head if marked else everything, column.spec.head)
        for column in table.columns
        if column.spec.head and not column.group and column.has_slot
    ]
    if table.spec.match:
        found.append(is_titled(table.spec, (*table.caption[-TITLE_LINES:], *table.heads)))
    return sum(found), len(found) - sum(found)
