"""Datasette's metadata, from the schema's own descriptions and the books in the database."""

import sqlite3
from contextlib import closing
from html import escape
from pathlib import Path
from typing import Any

from ..db.dictionary import dictionary
from ..db.sources import cited_books
from .canned import QUERIES

_SUMMARY = "Old hydraulic tables, with every figure checked against the formula that produced it."
_TITLES = {"table_columns": "Columns", "table_rows": "Rows"}
_FACETS = {
    "cells": ["book", "verdict", "quantity"],
    "errata": ["book", "verdict", "quantity"],
    "findings": ["book", "kind"],
    "pipe_flows": ["book", "verdict"],
    "weir_discharges": ["height", "verdict"],
    "tables": ["book", "kind"],
}


def metadata(snapshot: Path) -> dict[str, Any]:
    tables: dict[str, dict[str, Any]] = {
        name: {
            "title": _TITLES.get(name, name.replace("_", " ").capitalize()),
            "description": entry.description,
            "columns": entry.columns,
            "facets": _FACETS.get(name, []),
            **({"sort": entry.sort} if entry.sort else {}),
        }
        for name, entry in dictionary().items()
    }
    tables["alembic_version"] = {"hidden": True}
    about = f"<p>{_SUMMARY}</p>{_books(snapshot)}"
    return {
        "title": "FrictionDB",
        "description_html": about,
        "databases": {
            "friction": {"title": "FrictionDB", "description_html": about, "tables": tables, "queries": QUERIES}
        },
    }


def _books(snapshot: Path) -> str:
    with closing(sqlite3.connect(f"{snapshot.as_uri()}?immutable=1", uri=True)) as connection:
        books = [(book["name"], book["citation"], book["rights"]) for book in cited_books(connection)]
    items = (
        f"<dt><strong>{escape(name)}</strong></dt><dd>{escape(citation or '')} <em>{escape(rights or '')}</em></dd>"
        for name, citation, rights in books
    )
    return f"<dl>{''.join(items)}</dl>"
