"""Alembic runs this file. `db.connect` supplies the connection, with its transaction already begun."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True, transactional_ddl=True)
with context.begin_transaction():
    context.run_migrations()
