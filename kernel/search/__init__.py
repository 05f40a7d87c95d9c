"""The search for a witness. Nothing here is trusted: the checker judges what it finds."""
