"""Datasette, set up to serve a snapshot."""

from pathlib import Path
from typing import Any

from datasette.app import Datasette

from datasette_config.metadata import metadata

SETTINGS = {
    # Suggestions make a page of the cells table several times slower; the useful facets are set in the metadata.
    "suggest_facets": False,
    "facet_time_limit_ms": 2000,
    "sql_time_limit_ms": 3000,
    # Past this limit Datasette would cut a download short and still answer 200.
    "max_csv_mb": 0,
}


def site(snapshot: Path) -> Any:
    """The ASGI application that serves a snapshot named friction.db."""
    return Datasette(immutables=[str(snapshot)], metadata=metadata(snapshot), settings=SETTINGS).app()
