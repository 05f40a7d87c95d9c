"""Equations fitted to the first terms of a series."""
