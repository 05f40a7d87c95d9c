"""Singularities at finite distance: poles, roots, logarithms, implicit equations and Pólya's operators."""
