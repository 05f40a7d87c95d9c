"""The command line: which commands exist, and how the process ends.

The exit status is 0 for a result, 1 for `refuted` or `unknown`, and 2 for bad input.
"""

import gc
import importlib
import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NoReturn

import click

import gfkit
from gf.errors import Error, OutOfReach
from gf.lazy import lazy
from gf.progress import reading_remarks
from gfkit.commands.common import tell

if TYPE_CHECKING:
    import traceback
else:
    traceback = lazy("traceback")

INTERNAL_FAULT = 70  # EX_SOFTWARE of sysexits.h.

# The command NAME is the function NAME of gfkit/commands/NAME.py, and its docstring is its help.
COMMANDS: list[str] = [
    "report",
    "count",
    "term",
    "rule",
    "equations",
    "solve",
    "recurrence",
    "verify",
    "audit",
    "check",
    "guess",
    "asymptotics",
    "distribution",
    "tree",
    "classes",
]

_EXAMPLES = """\b
Examples:
  gfkit "Av(1342)"
  gfkit report "Dyck(UUU)" -o dyck.html
  gfkit count catalan.rule -n 20
  gfkit solve --avoid 102,201
  gfkit solve "Av(1342, 2341)"
  gfkit count "G.f.: (1-sqrt(1-4x))/(2x)"
  gfkit recurrence "E.g.f.: exp(x/(1-x))"
  gfkit verify catalan.rule --poly "x*F^2 - F + 1"
  gfkit audit A000108.txt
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
    # Importing and counting make many lasting objects and few cycles, so looking for cycles mostly costs time.
    gc.set_threshold(200_000)
    try:
        status = run(sys.argv[1:])
        gc.freeze()
        sys.exit(status)
    except Exception:
        # Python's own status would be 1, which a script would take for `refuted`.
        tell(f"{traceback.format_exc()}This is a fault in gfkit. Please report it, with the command and its input.")
        sys.exit(INTERNAL_FAULT)


def run(arguments: Sequence[str]) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        with warnings.catch_warnings(), reading_remarks(cache(lambda text: tell(f"note: {text}"))):
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            _application.main(_in_full(list(arguments) or ["--help"]), prog_name="gfkit")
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


def _in_full(arguments: list[str]) -> list[str]:
    """`gfkit SOURCE` is short for `gfkit report SOURCE`. A lone word that names no file is a command, or a slip."""
    first = arguments[0]
    is_word = re.fullmatch(r"(?!A\d{6,7}$)[A-Za-z][\w-]*", first) and not os.path.isfile(first)
    is_option = first in ("-h", "--help", "--version", "--")
    return arguments if first in COMMANDS or is_word or is_option else ["report", *arguments]


class _Commands(click.Group):
    """Each command is imported when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(importlib.import_module(f"gfkit.commands.{cmd_name}"), cmd_name)


@click.group(cls=_Commands, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(gfkit.__version__, message="gfkit %(version)s")
def _application() -> None:
    """From a description, a rule, a formula or terms to counts, a proved generating function and its asymptotics."""
