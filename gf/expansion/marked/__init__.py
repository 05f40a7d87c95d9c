"""The rows of formulas with marks that are not rational."""
