"""Trains the figure reader on synthetic crops. It is no part of the package; `docs/figure-reader.md` is its manual."""
