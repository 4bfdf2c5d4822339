"""A printed table as JSON, and back again with nothing lost.

A record is a list of its fields in order, without those at its end that have their usual values. The order is part of
the database's format: a new field goes at the end.
"""

import json
from collections.abc import Sequence
from typing import Any

from ..tokens import Line, Place, Reading, Spot, Token
from .table import PrintedCell, PrintedTable, Role

#: The usual values of a token's fields after its start, and of a cell's after its token.
_TOKEN = (None, False, None, None, None, None, None)
_CELL = (Role.BODY, 1, 1, None)


def to_json(table: PrintedTable) -> str:
    document = {
        "title": table.title,
        "caption": [_line_record(line) for line in table.caption],
        "notes": [_line_record(line) for line in table.notes],
        "decimal": table.decimal,
        "is_original": table.is_original,
        "ruled": sorted(table.ruled),
        "cells": [_cell_record(cell) for cell in table.cells],
    }
    # Boxes and confidences may be NumPy's numbers.
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"), default=lambda number: number.item())


def from_json(text: str) -> PrintedTable:
    """Raises ValueError if it is not what `to_json` writes."""
    try:
        document = json.loads(text)
        return PrintedTable(
            cells=tuple(_cell(*record) for record in document["cells"]),
            title=document["title"],
            caption=tuple(_line(*record) for record in document["caption"]),
            notes=tuple(_line(*record) for record in document["notes"]),
            decimal=document["decimal"],
            is_original=document["is_original"],
            ruled=frozenset(document["ruled"]),
        )
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise ValueError(f"a stored printed table is damaged: {error}") from error


def _shortened(fields: Sequence[object], usual: Sequence[object]) -> Sequence[object]:
    """`usual` are the usual values of the last fields."""
    count = len(usual)
    while count and fields[count - len(usual) - 1] == usual[count - 1]:
        count -= 1
    return fields[: len(fields) - len(usual) + count]


def _cell_record(cell: PrintedCell) -> Sequence[object]:
    """Its text is left out where it is its token's."""
    token = cell.token and _shortened(cell.token, _TOKEN)
    text = None if cell.token and cell.token.text == cell.text else cell.text
    return _shortened((cell.row, cell.column, token, cell.role, cell.rows, cell.columns, text), _CELL)


def _line_record(line: Line) -> Sequence[object]:
    return line.number, line.text, [_shortened(token, _TOKEN) for token in line.tokens], line.slots, line.role


def _cell(
    row: int, column: int, record: Any, role: str = Role.BODY, rows: int = 1, columns: int = 1, text: str | None = None
) -> PrintedCell:
    token = _token(record) if record else None
    shown = record[0] if text is None else text
    return PrintedCell(row=row, column=column, rows=rows, columns=columns, role=Role(role), text=shown, token=token)


def _line(number: int, text: str, tokens: Sequence[Any], *rest: Any) -> Line:
    return Line(number, text, tuple(map(_token, tokens)), *rest)


def _token(record: Sequence[Any]) -> Token:
    token = Token(*record)
    spot, place = token.spot and _spot(*token.spot), token.place and Place(*token.place)
    return token._replace(spot=spot, place=place) if spot or place else token


def _spot(box: Any, readings: Sequence[Any]) -> Spot:
    return Spot(tuple(box), tuple(Reading._make((*rest, tuple(map(tuple, rows)))) for *rest, rows in readings))
