"""Fits a description's constants and tolerances to a table's figures."""
