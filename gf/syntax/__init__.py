"""The text of rules, equations and polynomials: reading it, printing it and evaluating its arithmetic."""
