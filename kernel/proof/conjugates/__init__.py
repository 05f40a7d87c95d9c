"""The kernel method for a linear system, carried to its polynomial by a product over conjugates."""
