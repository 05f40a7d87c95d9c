"""The commands, each a thin layer over the function of the same name. They import it only when they run."""
