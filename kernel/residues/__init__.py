"""The search for the reductions of multiple sums and coefficients. `kernel.proof.residues` checks all that it finds."""
