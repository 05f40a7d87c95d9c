# Inversion sequences avoiding 010 and 102, from Testart's recurrence for shifted sequences.
# x marks length plus shift and y the shift. A: nonempty sequences. G: all words, at (x, x*y).
# B: nonempty words that use their largest letter.
G(x,y) = ((1 - x)^2 + x^2*y*(1 - x*y)*G(x,y)^2)/((1 - x)^2 - (1 - 2*x)*x*y)
B(x,y) = (1 - x*y)*G(x,y) - 1
H(x,y) = x/(1 - x)^2*(x/(1 - x*y) + x*y*A(x,y))
A(x,y) = x/((1 - x)*(1 - x*y)) + x*y*A(x,y)/(1 - x)
  + x*(A(x,1) - A(x,y))/(1 - y) + x*A(x,y) + B(x,y)*H(x,y)
F(x) = 1 + A(x,0)
