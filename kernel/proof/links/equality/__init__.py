"""The links that show two sequences to be equal."""
