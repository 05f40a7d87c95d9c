"""The links from a description of objects."""
