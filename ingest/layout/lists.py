"""Reads a list by its description's templates. Its lines are sentences, and need not stand in columns."""

import re
from collections.abc import Sequence

from ..books.description import TableSpec
from ..tokens import Line, Token
from .table import Column, Row, Table
from .table_kinds import TITLE_LINES, is_titled
from .wording import MAX_CAPTION_LENGTH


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
