"""The limits on what is read. Each is far above real use, and docs/reference/limits.md lists them."""

FILE_BYTES = 256_000_000
"""The size of any file."""

TEXT_CHARACTERS = 20_000_000
"""The length of a rule, a system of equations or a polynomial."""

SYMBOLS = 1_000_000
"""The names, numbers and signs in such a text."""

DEFINED_SYMBOLS = 100_000
"""The names, numbers and signs in a formula, once its abbreviations are put in."""

OPERATORS = 200
"""The sums, products, integrals and d/dx that stand side by side in a formula, with no brackets around them."""

NAME_CHARACTERS = 200
"""The length of one name."""

NESTING = 120
"""Brackets within brackets, and operations within operations. A sum or product of any length is one level."""

LABELS = 2_000
"""The label names of a rule, or the unknowns of a system."""

PARAMETERS = 32
"""The parameters of a label, the variables of an unknown, or the `for` clauses of a line."""

MARKS = 6
"""The marks of a rule."""

MONOMIALS = 1_000
"""The terms of one child's weight, multiplied out."""

LEVEL = 100_000
"""A jump, or the level of an axiom."""

EXPONENT = 100_000
"""An exponent in an equation or polynomial. Exponents of nested powers multiply."""

INTEGER_BITS = 1_000_000
"""A power, product or binomial coefficient in a rule's arithmetic."""

EXPANSION_BITS = 2_000_000_000
"""The products and powers that are multiplied out to read one polynomial, in all."""

LINES = 2_000_000
"""The lines of any text."""

TERMS = 2_000_000
"""The terms of a sequence, and the size of their offset. In a file, indices and words count too."""

FRACTION_DIGITS = 100_000
"""The length of a term that is a fraction. An integer may have any length."""

OVERLAP_STEPS = 1_000_000
"""The search for a label that fits both a literal head and a general one."""
