"""`audit`: the verdicts on the lines of an entry, on one entry or on a folder of them."""
