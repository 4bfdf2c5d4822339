"""A person's edits to the printed tables of a page. Each is a pure function from tables to tables."""
