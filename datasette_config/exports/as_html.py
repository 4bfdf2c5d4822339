"""HTML: one self-contained page, on which the tables are drawn as the site draws them."""

from collections.abc import Sequence

from ...db.printed_tables.model import Table
from ..standalone import standalone_page
from .words import whereabouts, without_controls


def written(tables: Sequence[Table]) -> bytes:
    return without_controls(standalone_page("tables.html", tables=tables, whereabouts=whereabouts)).encode()
