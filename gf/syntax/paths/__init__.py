"""The language of lattice paths, words over letters, and walks in the quadrant."""
