"""From equations or a formula with marks to ones without, whose terms add up a power of the mark. Proofs trust this."""
