"""Internal: the SQLite database. Programs should use the `frictiondb` package or the published tables."""
