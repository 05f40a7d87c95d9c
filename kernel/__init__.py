"""From a rule to equations, and from equations to a proved algebraic series."""
