# Inversion sequences avoiding 100 and 102, from Testart's recurrence for shifted sequences.
# x marks length plus shift and y the shift. A: nonempty sequences. P: those with a 0 that is not first.
# W and C: the two families of words, at (x, x*y).
W(x,y) = 1/(1 - x*y) + x^2*y*W(x,y)^2
C(x,y) = (x*y - x^2*y^2*W(x,y))/(1 - x - 2*x*y + x^2*y)
P(x,y) = x^2*C(x,y)/((1 - x)*(1 - x*y))
  + x^2*(W(x,y) - 1)*(A(x,1) - y*A(x,y))/(1 - y)
  + x^2*y*W(x,y)*(P(x,1) - y*P(x,y))/(1 - y)
A(x,y) = (x*A(x,1) + P(x,1) + x/(1 - x) - y*(x*y*A(x,y) + P(x,y) + x/(1 - x*y)))/(1 - y)
F(x) = 1 + A(x,0)
