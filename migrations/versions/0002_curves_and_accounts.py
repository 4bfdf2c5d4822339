"""Says what checked each cell.

Columns are only added, so no table is rebuilt, and the views and indexes of the first format stand.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("cells", sa.Column("checked_by", sa.Text))
    op.add_column("cells", sa.Column("note", sa.Text))
    op.execute("UPDATE cells SET checked_by = 'formula' WHERE computed IS NOT NULL")
    op.add_column("table_columns", sa.Column("curve", sa.Text))
    op.add_column("skipped_lines", sa.Column("lost", sa.Boolean))
    for edge in ("x0", "y0", "x1", "y1"):
        op.add_column("skipped_lines", sa.Column(edge, sa.REAL))
    op.add_column("pages", sa.Column("chosen_encoding", sa.Text))
