"""Entries of the OEIS: where they are looked up, what their lines claim, and which line defines the sequence."""
