"""Infinite products of the kind that count partitions."""
