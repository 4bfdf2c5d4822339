"""Gives each cell its verdict, and each cause its finding."""
