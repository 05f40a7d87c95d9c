"""The language of grammars: the notation of Flajolet and Sedgewick, its LaTeX, and Maple's combstruct."""
