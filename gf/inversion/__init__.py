"""Inversion sequences that avoid patterns.

The recurrences are those of B. Testart, "Completing the enumeration of inversion sequences avoiding one or two
patterns of length 3", Electron. J. Combin. 32(4), P4.46 (2025), called "the paper" in this package.
"""
