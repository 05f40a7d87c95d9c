"""Many terms of a formula, over the rationals or modulo a number. No proof rests on them.

The general evaluator has shown that the series exists, and has given its first terms. This one covers fewer formulas,
and takes infinite products through their logarithms and equations in A(x^k) by Newton's iteration.
"""
