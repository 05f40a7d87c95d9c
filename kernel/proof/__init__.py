"""The checker, and all that it trusts. Nothing here searches; docs/proofs.md gives the argument."""
