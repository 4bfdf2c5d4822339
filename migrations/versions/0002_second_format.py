"""Adds what checked each cell and whose error it is, what was not read, nominal sizes, notes and former addresses.

Columns are only added, so no table is rebuilt.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

NEW_COLUMNS: dict[str, dict[str, Any]] = {
    "cells": {"checked_by": sa.Text, "note": sa.Text, "blame": sa.Text},
    "table_columns": {"curve": sa.Text, "is_fitted": sa.Boolean},
    "tables": {"about": sa.Text},
    "skipped_lines": {"lost": sa.Boolean, "x0": sa.REAL, "y0": sa.REAL, "x1": sa.REAL, "y1": sa.REAL},
    "unreviewed_cells": {"computed": sa.REAL, "margin": sa.REAL, "checked_by": sa.Text, "diameter_m": sa.REAL},
    "pages": {"chosen_encoding": sa.Text, "corrections": sa.Text},
    "pipe_flows": {"nominal_size": sa.REAL, "nominal_unit": sa.Text, "nominal_m": sa.REAL, "flow_quantity": sa.Text},
}

IS_ERRATUM = "verdict NOT IN ('confirmed', 'unchecked') AND NOT repeated"
SEVERITY = (
    "CASE verdict WHEN 'misprint' THEN 1 WHEN 'suspect' THEN 2 WHEN 'illegible' THEN 3 WHEN 'missing' THEN 4 ELSE 5 END"
)
BLAME = "CASE verdict WHEN 'misprint' THEN 'book' WHEN 'suspect' THEN coalesce(blame, 'either') ELSE 'scan' END"
DEPARTURE = "abs(printed / computed - 1)"
STEP_OF_BLAME = f"CASE {BLAME} WHEN 'book' THEN 0 WHEN 'either' THEN 0.3 ELSE 0.6 END"
RANK = f"CAST({SEVERITY} + {STEP_OF_BLAME} + 0.3 * coalesce(1 / (2 + {DEPARTURE}), 0.9) AS REAL)"

# With an ORDER BY of its own, SQLite would sort the whole view just to count it.
ERRATA = f"""
CREATE VIEW errata AS
SELECT
    id, address, book, source, line, page, (SELECT title FROM tables WHERE tables.id = table_id) AS title,
    quantity, unit, diameter_m, raw_text, printed, computed, value, decimals, verdict,
    CAST({SEVERITY} AS INTEGER) AS severity,
    CAST({DEPARTURE} AS REAL) AS departure,
    {RANK} AS rank,
    reason, confidence, finding_id, table_id, row_id, review_id,
    CAST({BLAME} AS TEXT) AS blame,
    checked_by
FROM cells WHERE {IS_ERRATUM}
"""


def upgrade() -> None:
    for table, columns in NEW_COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    op.execute("UPDATE cells SET checked_by = 'formula' WHERE computed IS NOT NULL")
    kept = ", ".join(NEW_COLUMNS["unreviewed_cells"])
    op.execute(f"UPDATE unreviewed_cells SET ({kept}) = (SELECT {kept} FROM cells WHERE cells.id = cell_id)")
    op.execute("UPDATE pipe_flows SET nominal_size = diameter, nominal_unit = diameter_unit, nominal_m = diameter_m")
    op.create_index("ix_pipe_flows_by_name", "pipe_flows", ["nominal_m", "book", "formula", "diameter_m"])
    _create_part_of_book(
        "book_notes",
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("formula", sa.Text),
    )
    _create_part_of_book(
        "materials",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("formula", sa.Text),
        sa.Column("coefficient", sa.REAL),
        sa.Column("age", sa.REAL),
        sa.Column("ageing", sa.Text),
        sa.Column("older_by", sa.REAL, nullable=False),
        sa.Column("line", sa.Integer),
    )
    _create_former_addresses()
    op.execute("DROP VIEW errata")
    op.execute(ERRATA)
    for filters in ((), ("book",), ("verdict",), ("book", "verdict")):
        name, key = "_".join((*filters, "rank")), ", ".join((*filters, RANK))
        op.execute(f"DROP INDEX ix_errata_{name}")
        op.execute(f"CREATE INDEX ix_errata_{name} ON cells ({key}) WHERE {IS_ERRATUM}")


def _create_former_addresses() -> None:
    op.create_table(
        "former_addresses",
        sa.Column("former", sa.Text, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("source_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(
            ["source_id"], ["sources.id"], name="fk_former_addresses_source_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("former", name="pk_former_addresses"),
    )
    for column in ("address", "source_id"):
        op.create_index(f"ix_former_addresses_{column}", "former_addresses", [column])


def _create_part_of_book(table: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        *columns,
        sa.ForeignKeyConstraint(["book"], ["books.name"], name=f"fk_{table}_book", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
    )
