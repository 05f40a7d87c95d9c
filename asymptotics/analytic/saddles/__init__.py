"""Entire functions that are built from exponentials, by the saddle point."""
