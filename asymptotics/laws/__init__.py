"""The distribution of a mark among the objects of size n: its moments, and its limit as n grows."""
