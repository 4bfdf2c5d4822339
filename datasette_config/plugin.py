"""Datasette's hooks: our routes, our templates' helpers, and the formulas as SQL functions."""

import math
import sqlite3
from collections.abc import Callable
from typing import Any

import numpy as np
from datasette import hookimpl
from markupsafe import Markup

from ..ingest.formulas.expression import FUNCTIONS
from ..ingest.formulas.units import conversion
from . import downloads, pages, rendering
from .asking import ASKERS
from .canned import QUERIES
from .openapi import openapi

Route = tuple[str, Callable[..., Any]]


@hookimpl  # type: ignore[untyped-decorator]
def register_routes() -> list[Route]:
    return [
        (r"^/$", pages.home),
        (r"^/health$", pages.health),
        *((rf"^/{asker.name}(?P<json>\.json)?$", asker.respond) for asker in ASKERS),
        (r"^/search(?P<json>\.json)?$", pages.find),
        (r"^/openapi\.json$", openapi),
        (r"^/errata$", pages.errata),
        (r"^/books/(?P<name>[^/]+)$", pages.book),
        (r"^/books/(?P<name>[^/]+)/errata$", pages.errata_sheet),
        (r"^/tables/(?P<id>\d{1,15})$", pages.table),
        (r"^/tables/(?P<id>\d{1,15})(?P<suffix>\.\w+)$", downloads.printed_table),
        (r"^/cells/(?P<address>[\w-]+)$", pages.cell),
        (r"^/cells/(?P<address>[\w-]+)\.png$", pages.cell_crop),
        (r"^/download/(?P<name>\w+)\.csv$", downloads.table),
        (r"^/friction\.csv$", downloads.query),
        (rf"^/friction/(?P<name>{'|'.join(QUERIES)})\.csv$", downloads.query),
    ]


@hookimpl  # type: ignore[untyped-decorator]
def prepare_jinja2_environment(env: Any) -> None:
    env.auto_reload = False
    rendering.prepare(env)


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: object, column: str, datasette: Any) -> Markup | None:
    if column == "address" and isinstance(value, str) and value.replace("-", "").isalnum():
        return Markup('<a href="{}">{}</a>').format(datasette.urls.path(f"/cells/{value}"), value)
    return None


@hookimpl  # type: ignore[untyped-decorator]
def prepare_connection(conn: sqlite3.Connection, database: str) -> None:
    if database != "friction":
        return
    conn.execute("PRAGMA query_only = 1")
    conn.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 50_000_000)
    for name, function in FUNCTIONS.items():
        if function.law:
            conn.create_function(name, -1, _for_sql(function.call), deterministic=True)
    conn.create_function("convert_unit", 3, _convert_unit, deterministic=True)


def _for_sql(formula: Callable[..., Any]) -> Callable[..., float | None]:
    """Null where an argument is null or empty, or the formula has no value."""

    def call(*arguments: Any) -> float | None:
        if None in arguments or "" in arguments:
            return None
        with np.errstate(all="ignore"):
            value = float(formula(*map(np.float64, arguments)))
        return value if math.isfinite(value) else None

    return call


def _convert_unit(value: Any, source: Any, target: Any) -> float | None:
    return None if value in (None, "") or not (source and target) else float(value) * conversion(source, target)
