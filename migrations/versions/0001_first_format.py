"""The first format."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

IS_ERRATUM = "verdict NOT IN ('confirmed', 'unchecked') AND NOT repeated"
SEVERITY = (
    "CASE verdict WHEN 'misprint' THEN 1 WHEN 'suspect' THEN 2 WHEN 'illegible' THEN 3 WHEN 'missing' THEN 4 ELSE 5 END"
)
DEPARTURE = "abs(printed / computed - 1)"
RANK = f"CAST({SEVERITY} + coalesce(1 / (2 + {DEPARTURE}), 0.9) AS REAL)"

# With an ORDER BY of its own, SQLite would sort the whole view just to count it.
ERRATA = f"""
CREATE VIEW errata AS
SELECT
    id, address, book, source, line, page, (SELECT title FROM tables WHERE tables.id = table_id) AS title,
    quantity, unit, diameter_m, raw_text, printed, computed, value, decimals, verdict,
    CAST({SEVERITY} AS INTEGER) AS severity,
    CAST({DEPARTURE} AS REAL) AS departure,
    {RANK} AS rank,
    reason, confidence, finding_id, table_id, row_id, review_id
FROM cells WHERE {IS_ERRATUM}
"""

UNMATCHED_REVIEWS = """
CREATE VIEW unmatched_reviews AS
SELECT * FROM reviews
WHERE id IN (
    SELECT max(id) FROM reviews AS own
    WHERE decision != 'undo' AND NOT EXISTS (SELECT 1 FROM reviews WHERE undoes = own.id)
    GROUP BY address
) AND NOT EXISTS (SELECT 1 FROM cells WHERE review_id = reviews.id)
"""


def upgrade() -> None:
    op.create_table(
        "books",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("title", sa.Text),
        sa.Column("citation", sa.Text),
        sa.Column("rights", sa.Text),
        sa.Column("made", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_books"),
    )
    op.create_table(
        "reviews",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("source", sa.Text),
        sa.Column("quantity", sa.Text),
        sa.Column("decision", sa.Text, nullable=False),
        sa.Column("printed", sa.Text),
        sa.Column("undoes", sa.Integer),
        sa.Column("reviewer", sa.Text),
        sa.Column("decided_at", sa.Text, nullable=False),
        sa.Column("why", sa.Text, nullable=False),
        sa.CheckConstraint("decision IN ('figure', 'illegible', 'blank', 'undo')", name="ck_reviews_decision"),
        sa.ForeignKeyConstraint(["undoes"], ["reviews.id"], name="fk_reviews_undoes"),
        sa.PrimaryKeyConstraint("id", name="pk_reviews"),
    )
    op.create_index("ix_reviews_address", "reviews", ["address"])
    op.create_index("ix_reviews_undoes", "reviews", ["undoes"])
    op.create_table(
        "sources",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("builtin", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_sources"),
        sa.UniqueConstraint("sha256", name="uq_sources_sha256"),
    )
    op.create_table(
        "pages",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("source_id", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer),
        sa.Column("book", sa.Text),
        sa.Column("origin", sa.Text),
        sa.Column("named", sa.Boolean, nullable=False),
        sa.Column("chosen_decimal", sa.Text),
        sa.Column("chosen_origin", sa.Text),
        sa.Column("recipe", sa.Text, nullable=False),
        sa.Column("description", sa.Text),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_pages_book"),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name="fk_pages_source_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_pages"),
        sa.UniqueConstraint("source_id", "number", name="uq_pages_source_id_number"),
    )
    op.create_index("ix_pages_source_id", "pages", ["source_id"])
    op.create_table(
        "confusions",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("printed", sa.Text, nullable=False),
        sa.Column("read", sa.Text, nullable=False),
        sa.Column("times", sa.Integer, nullable=False),
        sa.Column("rate", sa.REAL, nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_confusions_page_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_confusions"),
    )
    op.create_index("ix_confusions_page_id", "confusions", ["page_id"])
    op.create_table(
        "page_images",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("image", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_page_images_page_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_page_images"),
    )
    op.create_index("ix_page_images_page_id", "page_images", ["page_id"])
    op.create_table(
        "skipped_lines",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_skipped_lines_page_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_skipped_lines"),
    )
    op.create_index("ix_skipped_lines_page_id", "skipped_lines", ["page_id"])
    op.create_table(
        "source_lines",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("sheet", sa.Integer),
        sa.Column("line", sa.Integer, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_source_lines_page_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_source_lines"),
    )
    op.create_index("ix_source_lines_page_id_line", "source_lines", ["page_id", "line"])
    op.create_table(
        "tables",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("formula", sa.Text),
        sa.Column("line", sa.Integer),
        sa.Column("blocks", sa.Integer, nullable=False),
        sa.Column("repeat_of", sa.Integer),
        sa.Column("repeated", sa.Boolean, nullable=False),
        sa.Column("signature", sa.Text),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_tables_book"),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_tables_page_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["repeat_of"], ["tables.id"], name="fk_tables_repeat_of", ondelete="SET NULL"),
        sa.PrimaryKeyConstraint("id", name="pk_tables"),
    )
    op.create_index("ix_tables_page_id", "tables", ["page_id"])
    op.create_index("ix_tables_repeat_of", "tables", ["repeat_of"])
    op.create_index("ix_tables_signature", "tables", ["signature"])
    op.create_table(
        "constants",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("column_group", sa.Integer),
        sa.Column("unit", sa.Text),
        sa.Column("stated", sa.REAL),
        sa.Column("fitted", sa.REAL),
        sa.Column("line", sa.Integer),
        sa.Column("quantity", sa.Text),
        sa.Column("formula", sa.Text),
        sa.ForeignKeyConstraint(["table_id"], ["tables.id"], name="fk_constants_table_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_constants"),
    )
    op.create_index("ix_constants_table_id", "constants", ["table_id"])
    op.create_table(
        "findings",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        sa.Column("table_id", sa.Integer),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("cells", sa.Integer, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_findings_book"),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_findings_page_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["table_id"], ["tables.id"], name="fk_findings_table_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_findings"),
    )
    op.create_index("ix_findings_page_id", "findings", ["page_id"])
    op.create_index("ix_findings_table_id", "findings", ["table_id"])
    op.create_table(
        "table_columns",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("column_group", sa.Integer),
        sa.Column("head", sa.Text),
        sa.Column("quantity", sa.Text),
        sa.Column("unit", sa.Text),
        sa.Column("formula", sa.Text),
        sa.Column("tolerance_units", sa.REAL),
        sa.Column("tolerance_share", sa.REAL),
        sa.Column("scatter", sa.REAL),
        sa.ForeignKeyConstraint(["table_id"], ["tables.id"], name="fk_table_columns_table_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_table_columns"),
    )
    op.create_index("ix_table_columns_table_id", "table_columns", ["table_id"])
    op.create_table(
        "table_rows",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("notes", sa.Text),
        sa.ForeignKeyConstraint(["table_id"], ["tables.id"], name="fk_table_rows_table_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_table_rows"),
    )
    op.create_index("ix_table_rows_table_id", "table_rows", ["table_id"])
    op.create_table(
        "cells",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("table_id", sa.Integer, nullable=False),
        sa.Column("row_id", sa.Integer, nullable=False),
        sa.Column("column_id", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("page", sa.Integer),
        sa.Column("x0", sa.REAL),
        sa.Column("y0", sa.REAL),
        sa.Column("x1", sa.REAL),
        sa.Column("y1", sa.REAL),
        sa.Column("quantity", sa.Text),
        sa.Column("unit", sa.Text),
        sa.Column("diameter_m", sa.REAL),
        sa.Column("raw_text", sa.Text),
        sa.Column("printed", sa.Text),
        sa.Column("computed", sa.REAL),
        sa.Column("value", sa.REAL),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("confidence", sa.REAL),
        sa.Column("repeated", sa.Boolean, nullable=False),
        sa.Column("finding_id", sa.Integer),
        sa.Column("margin", sa.REAL),
        sa.Column("decimals", sa.Integer, nullable=False),
        sa.Column("review_id", sa.Integer),
        sa.CheckConstraint(
            "verdict IN ('misprint', 'suspect', 'illegible', 'missing', 'repaired', 'unchecked', 'confirmed')",
            name="ck_cells_verdict",
        ),
        sa.CheckConstraint(
            "verdict NOT IN ('confirmed', 'repaired') OR printed || coalesce(raw_text, review_id) IS NOT NULL",
            name="ck_cells_evidence",
        ),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_cells_book"),
        sa.ForeignKeyConstraint(["column_id"], ["table_columns.id"], name="fk_cells_column_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["finding_id"], ["findings.id"], name="fk_cells_finding_id"),
        sa.ForeignKeyConstraint(["review_id"], ["reviews.id"], name="fk_cells_review_id"),
        sa.ForeignKeyConstraint(["row_id"], ["table_rows.id"], name="fk_cells_row_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["table_id"], ["tables.id"], name="fk_cells_table_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_cells"),
        sa.UniqueConstraint("address", name="uq_cells_address"),
    )
    op.create_index("ix_cells_book_line", "cells", ["book", "line"])
    op.create_index("ix_cells_column_id", "cells", ["column_id"])
    op.create_index("ix_cells_finding_id", "cells", ["finding_id"], sqlite_where=sa.text("finding_id IS NOT NULL"))
    op.create_index("ix_cells_review_id", "cells", ["review_id"], sqlite_where=sa.text("review_id IS NOT NULL"))
    op.create_index("ix_cells_row_id", "cells", ["row_id"])
    op.create_index("ix_cells_source_page", "cells", ["source", "page"])
    op.create_index("ix_cells_table_id", "cells", ["table_id"])
    op.create_index("ix_cells_verdict_book_quantity", "cells", ["verdict", "book", "quantity"])
    op.create_table(
        "pipe_flows",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        sa.Column("formula", sa.Text),
        sa.Column("coefficient", sa.REAL),
        sa.Column("diameter", sa.REAL),
        sa.Column("diameter_unit", sa.Text),
        sa.Column("flow", sa.REAL),
        sa.Column("flow_unit", sa.Text),
        sa.Column("velocity", sa.REAL),
        sa.Column("velocity_unit", sa.Text),
        sa.Column("slope", sa.REAL),
        sa.Column("slope_unit", sa.Text),
        sa.Column("diameter_m", sa.REAL),
        sa.Column("flow_m3_s", sa.REAL),
        sa.Column("velocity_m_s", sa.REAL),
        sa.Column("slope_m_m", sa.REAL),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("from_formula", sa.Text),
        sa.Column("row_id", sa.Integer, nullable=False),
        sa.Column("column_group", sa.Integer),
        sa.Column("line", sa.Integer),
        sa.CheckConstraint(
            "verdict IN ('misprint', 'suspect', 'illegible', 'missing', 'repaired', 'unchecked', 'confirmed')",
            name="ck_pipe_flows_verdict",
        ),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_pipe_flows_book"),
        sa.ForeignKeyConstraint(["row_id"], ["table_rows.id"], name="fk_pipe_flows_row_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_pipe_flows"),
    )
    series = ["book", "formula", "diameter_m", "coefficient"]
    op.create_index("ix_pipe_flows_by_flow", "pipe_flows", [*series, "flow_m3_s"])
    op.create_index("ix_pipe_flows_by_slope", "pipe_flows", [*series, "slope_m_m"])
    op.create_index("ix_pipe_flows_row_id", "pipe_flows", ["row_id"])
    op.create_index("ix_pipe_flows_verdict", "pipe_flows", ["verdict"])
    op.create_table(
        "weir_discharges",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("book", sa.Text, nullable=False),
        sa.Column("formula", sa.Text),
        sa.Column("head", sa.REAL),
        sa.Column("head_unit", sa.Text),
        sa.Column("height", sa.REAL),
        sa.Column("height_unit", sa.Text),
        sa.Column("discharge", sa.REAL),
        sa.Column("discharge_unit", sa.Text),
        sa.Column("head_m", sa.REAL),
        sa.Column("height_m", sa.REAL),
        sa.Column("discharge_m3_s_m", sa.REAL),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("from_formula", sa.Text),
        sa.Column("row_id", sa.Integer, nullable=False),
        sa.Column("column_group", sa.Integer),
        sa.Column("line", sa.Integer),
        sa.CheckConstraint(
            "verdict IN ('misprint', 'suspect', 'illegible', 'missing', 'repaired', 'unchecked', 'confirmed')",
            name="ck_weir_discharges_verdict",
        ),
        sa.ForeignKeyConstraint(["book"], ["books.name"], name="fk_weir_discharges_book"),
        sa.ForeignKeyConstraint(["row_id"], ["table_rows.id"], name="fk_weir_discharges_row_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_weir_discharges"),
    )
    op.create_index("ix_weir_discharges_row_id", "weir_discharges", ["row_id"])
    op.create_index("ix_weir_discharges_verdict", "weir_discharges", ["verdict"])
    op.create_table(
        "readings",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("cell_id", sa.Integer, nullable=False),
        sa.Column("reader", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("figure", sa.Text),
        sa.Column("confidence", sa.REAL, nullable=False),
        sa.ForeignKeyConstraint(["cell_id"], ["cells.id"], name="fk_readings_cell_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_readings"),
    )
    op.create_index("ix_readings_cell_id", "readings", ["cell_id"])
    op.create_table(
        "unreviewed_cells",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("cell_id", sa.Integer, nullable=False),
        sa.Column("printed", sa.Text),
        sa.Column("value", sa.REAL),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("confidence", sa.REAL),
        sa.ForeignKeyConstraint(["cell_id"], ["cells.id"], name="fk_unreviewed_cells_cell_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_unreviewed_cells"),
    )
    op.create_index("ix_unreviewed_cells_cell_id", "unreviewed_cells", ["cell_id"])
    op.execute(ERRATA)
    for filters in ((), ("book",), ("verdict",), ("book", "verdict")):
        name, columns = "_".join((*filters, "rank")), ", ".join((*filters, RANK))
        op.execute(f"CREATE INDEX ix_errata_{name} ON cells ({columns}) WHERE {IS_ERRATUM}")
    op.execute(UNMATCHED_REVIEWS)
