"""Datasette, set up to serve a snapshot."""

from pathlib import Path
from typing import Any

from datasette.app import Datasette
from datasette.plugins import pm

from . import plugin
from .gate import Gate
from .metadata import metadata
from .rendering import STATIC, TEMPLATES

SETTINGS = {
    # Suggestions make a page of the cells table several times slower; the useful facets are set in the metadata.
    "suggest_facets": False,
    "default_facet_size": 8,
    "facet_time_limit_ms": 2000,
    "sql_time_limit_ms": 3000,
    # Past this limit Datasette would cut a download short and still answer 200.
    "max_csv_mb": 0,
    "cache_size_kb": 32_000,
}


def site(snapshot: Path, prefix: str = "/") -> Any:
    """The ASGI application that serves a snapshot named friction.db, under a path that starts and ends with /."""
    # Where Rich is installed, Datasette spends seconds printing a traceback for every mistyped query.
    pm.get_plugin("datasette.handle_exception").rich = None
    if not pm.is_registered(plugin):
        pm.register(plugin, "frictiondb")
    datasette = Datasette(
        immutables=[str(snapshot)],
        metadata=metadata(snapshot) | {"extra_css_urls": ["/static/frictiondb.css"]},
        settings=SETTINGS | {"base_url": prefix},
        cors=True,
        template_dir=str(TEMPLATES),
        static_mounts=[("static", str(STATIC))],
    )
    return Gate(datasette, prefix)
