"""Singularity analysis of algebraic series, and estimates of growth from terms."""
