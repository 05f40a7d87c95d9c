"""Several results as one document: a web page, a LaTeX article or a notebook."""
