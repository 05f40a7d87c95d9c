"""The parsers of rules, equations and polynomials, which share one grammar."""

from gf.syntax.equation_parser import parse_equations as parse_equations
from gf.syntax.equation_parser import parse_series as parse_series
from gf.syntax.polynomial_parser import parse_polynomial as parse_polynomial
from gf.syntax.rule_parser import parse_rule as parse_rule
