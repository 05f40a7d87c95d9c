"""One far term of a P-recursive sequence, without those before it. `terms` chooses among the methods."""
