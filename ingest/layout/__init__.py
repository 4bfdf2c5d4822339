"""Lays a description over a printed table: which of its columns each printed cell belongs to."""
