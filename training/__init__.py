"""Trains the figure reader and fits the weights of the search, on synthetic material. See `docs/engines.md`."""
