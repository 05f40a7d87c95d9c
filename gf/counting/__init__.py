"""Counting: the levels of a generating tree, and long runs modulo many primes."""
