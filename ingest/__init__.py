"""Internal: from a file to cells with verdicts. Programs should use the `frictiondb` package."""
