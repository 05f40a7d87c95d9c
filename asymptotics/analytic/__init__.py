"""Proved forms for series without a recurrence, from their formulas or equations."""
