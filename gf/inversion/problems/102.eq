# Inversion sequences avoiding 102: the equation of Mansour and Shattuck.
F(x) = 1 + (x - x^2)*F(x)^3
