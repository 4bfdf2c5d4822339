"""Cells and formulas become verdicts and findings."""
