"""The links from a formula for a(n)."""
