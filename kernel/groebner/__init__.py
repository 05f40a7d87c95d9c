"""Solve functional equations by elimination. docs/elimination.md gives the method. The checker judges the result."""

from kernel.groebner.elimination import Elimination as Elimination
from kernel.groebner.elimination import eliminate as eliminate
