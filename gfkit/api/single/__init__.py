"""`gfkit.term`: one term of a source, without those before it."""
