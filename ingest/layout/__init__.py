"""Tokens become tables of cells."""
