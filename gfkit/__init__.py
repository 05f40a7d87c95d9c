"""Generating functions from succession rules."""
