"""`python -m gfkit` is the command `gfkit`."""

from gfkit.cli import main

if __name__ == "__main__":
    main()
