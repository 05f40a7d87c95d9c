"""Grammars: whether one is well-founded, its equations, and its terms."""
