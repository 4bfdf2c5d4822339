"""Internal: the read-only site, as Datasette's settings, metadata, plugin and templates."""
