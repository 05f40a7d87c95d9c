"""Linear differential equations and recurrences with polynomial coefficients, and exact conversions between them."""
