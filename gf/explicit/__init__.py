"""Explicit formulas for the terms of a P-recursive sequence. They are searched for freely, and proved elsewhere."""
