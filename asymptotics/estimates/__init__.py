"""Estimates of growth from terms alone."""
