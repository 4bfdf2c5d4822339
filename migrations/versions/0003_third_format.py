"""Adds the tables as they are printed, each figure's place in one, people's edits, and a source's title and citation.

No row is rewritten. The figures of a source that was stored earlier have no such place until it is read again.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("sources", sa.Column("title", sa.Text))
    op.add_column("sources", sa.Column("citation", sa.Text))
    op.create_table(
        "printed_tables",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("page_id", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("height", sa.Integer, nullable=False),
        sa.Column("width", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("details", sa.Text),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], name="fk_printed_tables_page_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="pk_printed_tables"),
    )
    op.create_index("ix_printed_tables_page_id", "printed_tables", ["page_id"])
    op.create_table(
        "printed_cells",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("printed_table_id", sa.Integer, nullable=False),
        sa.Column("printed_row", sa.Integer, nullable=False),
        sa.Column("printed_column", sa.Integer, nullable=False),
        sa.Column("row_span", sa.Integer, nullable=False),
        sa.Column("column_span", sa.Integer, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("details", sa.Text),
        sa.Column("is_typed", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(
            ["printed_table_id"], ["printed_tables.id"], name="fk_printed_cells_printed_table_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_printed_cells"),
    )
    op.create_index("ix_printed_cells_by_row", "printed_cells", ["printed_table_id", "printed_row"])
    # Alembic would rebuild `cells` to add a foreign key. SQLite can add one in place, as part of a new column.
    op.execute("ALTER TABLE cells ADD COLUMN printed_table_id INTEGER REFERENCES printed_tables (id)")
    op.add_column("cells", sa.Column("printed_row", sa.Integer))
    op.add_column("cells", sa.Column("printed_column", sa.Integer))
    op.create_index(
        "ix_cells_by_printed_row",
        "cells",
        ["printed_table_id", "printed_row"],
        sqlite_where=sa.text("printed_table_id IS NOT NULL"),
    )
    _create_edits()


def _create_edits() -> None:
    op.create_table(
        "edits",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("page", sa.Integer),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("details", sa.Text),
        sa.Column("concerns", sa.Integer),
        sa.Column("reviewer", sa.Text),
        sa.Column("made_at", sa.Text, nullable=False),
        sa.Column("last_review", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(["concerns"], ["edits.id"], name="fk_edits_concerns"),
        sa.PrimaryKeyConstraint("id", name="pk_edits"),
    )
    op.create_table(
        "edited_pages",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("page", sa.Integer),
        sa.Column("reading", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_edited_pages"),
    )
    for table, column in (("edits", "sha256"), ("edits", "concerns"), ("edited_pages", "sha256")):
        op.create_index(f"ix_{table}_{column}", table, [column])
    op.execute("ALTER TABLE cells ADD COLUMN edit_id INTEGER REFERENCES edits (id)")
    op.create_index("ix_cells_edit_id", "cells", ["edit_id"], sqlite_where=sa.text("edit_id IS NOT NULL"))
