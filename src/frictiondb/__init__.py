"""FrictionDB: old hydraulic tables in SQLite, with every figure checked against its formula.

The names in `__all__` are the Python API, and later releases keep them working.
Every module of this package is internal.
"""

from frictiondb._api import build, check, errata, ingest, serve
from frictiondb._asking import lookup, size, weir
from frictiondb._results import Check, Erratum, Summary
from frictiondb._stages.db.answers import Amount, Lookup, PrintedDischarge, PrintedFlow, Weir
from frictiondb._stages.ingest.errors import (
    DatabaseError,
    DescriptionError,
    EngineError,
    FrictionError,
    QuestionError,
    SourceError,
)

__all__ = [
    "Amount",
    "Check",
    "DatabaseError",
    "DescriptionError",
    "EngineError",
    "Erratum",
    "FrictionError",
    "Lookup",
    "PrintedDischarge",
    "PrintedFlow",
    "QuestionError",
    "SourceError",
    "Summary",
    "Weir",
    "build",
    "check",
    "errata",
    "ingest",
    "lookup",
    "serve",
    "size",
    "weir",
]
