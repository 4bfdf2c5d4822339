"""FrictionDB: old hydraulic tables in SQLite, with every figure checked against its formula.

The names in `__all__` are the Python API, and later releases keep them working.
Every other module and package of this distribution is internal.
"""

from frictiondb._api import build, check, errata, ingest, serve
from frictiondb._results import Check, Erratum, Summary
from ingest.errors import DatabaseError, DescriptionError, EngineError, FrictionError, SourceError

__all__ = [
    "Check",
    "DatabaseError",
    "DescriptionError",
    "EngineError",
    "Erratum",
    "FrictionError",
    "SourceError",
    "Summary",
    "build",
    "check",
    "errata",
    "ingest",
    "serve",
]
