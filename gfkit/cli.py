"""The command line: which commands exist, and how the process ends.

The exit status is 0 for a result, 1 for `refuted` or `unknown`, and 2 for bad input.
"""

import importlib
import io
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

import gfkit
from gf.errors import Error, OutOfReach
from gfkit.commands.common import tell

INTERNAL_FAULT = 70  # EX_SOFTWARE of sysexits.h.

# The command NAME is the function NAME of gfkit/commands/NAME.py, and its docstring is its help.
COMMANDS: list[str] = [
    "count",
    "equations",
    "solve",
    "verify",
    "check",
    "guess",
    "asymptotics",
    "tree",
    "classes",
]

_EXAMPLES = """\b
Examples:
  gfkit count catalan.rule -n 20
  gfkit solve --avoid 102,201
  gfkit verify catalan.rule --poly "x*F^2 - F + 1"
  gfkit guess b000108.txt
  gfkit asymptotics --avoid 102,210
  gfkit tree catalan.rule

\b
where catalan.rule holds the two lines
  axiom (1)
  (k) -> (i) for i in 2..k+1

\b
Exit status: 0 for a result, 1 for refuted or unknown, 2 for bad input.
"gfkit COMMAND --help" describes one command.
"""


def main() -> NoReturn:
    """Run the process's own command line."""
    # Python's handler would wait for FLINT to return, which may take minutes. The system's ends the process at once.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name) or open(os.devnull, "w")  # noqa: SIM115
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        setattr(sys, name, stream)
    try:
        sys.exit(run(sys.argv[1:]))
    except Exception:
        # Python's own status would be 1, which a script would take for `refuted`.
        tell(f"{traceback.format_exc()}This is a fault in gfkit. Please report it, with the command and its input.")
        sys.exit(INTERNAL_FAULT)


def run(arguments: Sequence[str]) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            command = typer.main.get_command(_application(arguments))
            command.main(list(arguments) or ["--help"], prog_name="gfkit")
    except SystemExit as end:
        return int(end.code or 0)
    except OutOfReach as reason:
        tell(f"unknown: {reason}")
        return 1
    except MemoryError:
        tell("unknown: the memory ran out")
        return 1
    except Error as error:
        tell(f"error: {error}")
        return 2
    return 0


def _application(arguments: Sequence[str]) -> typer.Typer:
    # Without a markup mode, help and usage errors are plain text: nothing that a user typed is taken for markup.
    application = typer.Typer(
        add_completion=False, rich_markup_mode=None, context_settings={"help_option_names": ["-h", "--help"]}
    )
    application.callback(epilog=_EXAMPLES)(_root)
    for name in [arguments[0]] if arguments and arguments[0] in COMMANDS else COMMANDS:
        function = getattr(importlib.import_module(f"gfkit.commands.{name}"), name)
        application.command(name, short_help=(function.__doc__ or "").partition("\n")[0])(function)
    return application


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"gfkit {gfkit.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """From a succession rule to counts, equations, a proved generating function and its asymptotics."""
