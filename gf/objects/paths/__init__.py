"""Lattice paths and words: from a description to an automaton with a height, and on to terms and a rule."""
