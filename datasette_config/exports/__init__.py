"""Printed tables as files. The command, the site and the desk all offer these.

Each format keeps a source's text as text, and says which values were computed and not read.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from ...db.printed_tables.model import Table


class Format(NamedTuple):
    label: str
    suffix: str
    media_type: str


#: The module `as_NAME` writes each.
FORMATS = {
    "xlsx": Format("Excel", ".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": Format("CSV", ".csv", "text/csv; charset=utf-8"),
    "json": Format("JSON", ".json", "application/json"),
    "html": Format("HTML", ".html", "text/html; charset=utf-8"),
    "markdown": Format("Markdown", ".md", "text/markdown; charset=utf-8"),
}


def format_of(suffix: str) -> str | None:
    return next((name for name, each in FORMATS.items() if each.suffix == suffix.lower()), None)


def exported(tables: Sequence[Table], style: str) -> bytes:
    """Only the writer that is needed is imported, since two of them are slow to load."""
    content: bytes = import_module(f".as_{style}", __name__).written(tables)
    return content
