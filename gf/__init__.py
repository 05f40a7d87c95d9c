"""What the solver and the asymptotics stand on: series, rules, equations, counting and guessing."""

from gf import platform as platform  # First, as it supplies a clock that some platforms lack.
