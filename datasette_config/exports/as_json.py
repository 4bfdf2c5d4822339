"""JSON: a list of tables, each with its cells. Text is exact."""

import json
from collections.abc import Sequence
from dataclasses import fields

from ...db.printed_tables.model import Table, TableCell, TableFigure

_OF_TABLE = [field.name for field in fields(Table) if field.name != "cells"]
_OF_CELL = ["row", "column", "rows", "columns", "text", "is_head", "role", "is_typed"]
_OF_FIGURE = [field.name for field in fields(TableFigure)]


def written(tables: Sequence[Table]) -> bytes:
    documents = [_fields(table, _OF_TABLE) | {"cells": list(map(_cell, table.cells))} for table in tables]
    return f"{json.dumps(documents)}\n".encode()


def _cell(cell: TableCell) -> dict[str, object]:
    """A cell with several figures has the fields of the worst, and lists them all."""
    document = _fields(cell, _OF_CELL)
    if cell.figure:
        document |= _fields(cell.figure, _OF_FIGURE) | {"is_computed": cell.is_computed}
    if len(cell.figures) > 1:
        document["figures"] = [_fields(figure, _OF_FIGURE) for figure in cell.figures]
    return document


def _fields(value: object, names: list[str]) -> dict[str, object]:
    return {name: getattr(value, name) for name in names}
