"""Grids become series: figures against an argument. Each way of arranging a table is undone here, once."""
