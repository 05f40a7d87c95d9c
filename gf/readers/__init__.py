"""Files as people save them: bytes to text, and text to a rule, equations or terms."""
