"""Multiple sums and coefficients, brought to a finite system of recurrences. See docs/referees/residues.md."""
