"""The power series that a system of functional equations defines."""
