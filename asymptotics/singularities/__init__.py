"""Certified singularity analysis of an algebraic series."""
