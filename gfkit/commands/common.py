"""What the commands share: their options, reading SOURCE, and printing a result. A whole command reads

    @command()
    @with_source
    @with_timeout
    @with_forms
    def solve(source: Given, json: bool, latex: bool) -> None:
        '''One line for --help.'''
        answer(lambda: gfkit.solve(**source.arguments()), json=json, latex=latex)

`gfkit --help` imports every command, so they reach the mathematics only by way of `gfkit` itself or of `gf.lazy`.
"""

from __future__ import annotations

import io
import json as json_format
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, Protocol, TypeVar

import click

from gf import limits
from gf.errors import InputError, OutOfReach
from gf.lazy import lazy
from gf.progress import report
from gfkit.commands.progress import ERASE, WAITING, showing_progress
from gfkit.deadline import in_time, time_limit, waited
from gfkit.render.output import check_writable, write_file
from gfkit.render.results import NoAnswer, Result

if TYPE_CHECKING:
    from gfkit.sources import dispatch
    from gfkit.sources.base import Source
    from gfkit.sources.kinds import classes
else:
    classes = lazy("gfkit.sources.kinds.classes")
    dispatch = lazy("gfkit.sources.dispatch")

CLOSED_PIPE = 141  # What a shell reports for any program whose reader has gone.

_SOURCE = (
    "A file, - for standard input, or the text itself: a class, paths, words, a grammar, a rule, equations, a formula, "
    "a sum, a recurrence, terms, an OEIS entry or its A-number."
)
_FORMULA = re.compile(r"-(?:\d|(?!-).*[(/*^,= ])")  # Such as -log(1-x) or -1, which is no option.
_TERM = re.compile(r"[\[{(]?[-−+]?\d[-−+\d.,;/…]*[\]})]?|[,;…]|\.{2,}[\]})]?|[\[\]{}]")  # A word of an unquoted list.

Function = Callable[..., None]


class _HasCertificate(Protocol):
    @property
    def status(self) -> str: ...

    @property
    def certificate(self) -> dict[str, Any] | None: ...


Certified = TypeVar("Certified", bound=_HasCertificate)


class _Command(click.Command):
    argument: tuple[str, str] | None = None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        valued = {name for option in self.params if not getattr(option, "is_flag", True) for name in option.opts}
        args = _with_terms_joined(args, valued - {"--terms"})
        pairs = zip(["", *args], args)
        args = [f" {a}" if _FORMULA.match(a) and b not in valued else a for b, a in pairs]
        ctx.allow_extra_args = True
        if extra := super().parse_args(ctx, args):
            ctx.fail(f"Got unexpected extra arguments ({' '.join(extra)}). Put a text with spaces in quotes.")
        return []

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.argument:
            with formatter.section("Arguments"):
                formatter.write_dl([self.argument])
        super().format_options(ctx, formatter)


def _with_terms_joined(args: list[str], valued: set[str]) -> list[str]:
    """With each run of numbers as one list. The value of one of the options `valued` stands alone."""
    runs: list[list[str]] = []
    is_open = False
    for before, word in zip(["", *args], args):
        is_term = bool(_TERM.fullmatch(word.removeprefix("--terms="))) and before not in valued
        if is_term and is_open and not word.startswith("--"):
            is_apart = runs[-1][-1][-1] in ",;[{" or word[0] in ",;]}"
            runs[-1] += [" " if is_apart else ", ", word]
        else:
            runs.append([word])
        is_open = is_term
    return ["".join(run) for run in runs]


def command(argument: tuple[str, str] | None = ("SOURCE", _SOURCE)) -> Callable[[Function], click.Command]:
    """Make a function a command, with its docstring as the help. `argument` is a name and its description."""

    def decorate(function: Function) -> click.Command:
        made = click.command(cls=_Command, short_help=(function.__doc__ or "").partition("\n")[0])(function)
        made.argument = argument
        return made

    return decorate


def flag(name: str, help: str) -> Callable[[Function], Function]:
    return click.option(name, is_flag=True, help=help)


def with_forms(function: Function) -> Function:
    """The options --json and --latex."""
    function = flag("--latex", "Print LaTeX, for a document that loads amsmath.")(function)
    return flag("--json", "Print one JSON object.")(function)


def with_library(function: Function) -> Function:
    """The options --oeis and --online."""
    function = flag("--online", "Fetch an A-number from oeis.org, if the folder lacks it.")(function)
    return click.option("--oeis", metavar="FOLDER", help="Look A-numbers up there, or else in GFKIT_OEIS.")(function)


def with_timeout(function: Function) -> Function:
    """The option --timeout. The whole command runs under it, so the function is not given it."""

    @click.option("--timeout", type=float, metavar="SECONDS", help="Answer 'unknown' after this long.")
    @wraps(function)
    def limited(timeout: float | None, **values: Any) -> None:
        with time_limit(timeout):
            function(**values)

    return limited


with_series = click.option(
    "--series", metavar="TEXT", help="Another series of the same equations, such as 'B(x,1)' or 'A(x,y)'."
)
with_statistic = click.option(
    "--statistic",
    metavar="S",
    help="For a class: mark this by t. A name, such as descents, or a pattern, such as [132].",
)
with_certificate = click.option("--certificate", metavar="FILE", help="Write the proof there, for gfkit check.")


class Given(NamedTuple):
    """What was typed for the source. `name` is SOURCE itself."""

    name: str | None
    avoid: tuple[str, ...]
    family: str | None
    terms: str | None
    offset: int | None
    words: int | None = None
    oeis: str | None = None
    online: bool = False

    def is_empty(self) -> bool:
        return self.name is None and not self.avoid and self.terms is None

    def read(self, statistic: str | None = None) -> Source:
        return dispatch.as_source(dispatch.varied(self._value(), statistic=statistic), self.offset, self.terms)

    def arguments(self) -> dict[str, Any]:
        """For a public function, which reads the source itself."""
        return {"source": self._value(), "offset": self.offset, "terms": self.terms}

    def _value(self) -> object:
        return dispatch.varied(dispatch.looked_up(self._typed(), self.oeis, self.online), self.words)

    def _typed(self) -> object:
        if self.is_empty():
            raise InputError("no SOURCE was given", "Name a file, or - for standard input, or use --avoid 102,201.")
        if self.avoid and self.name is not None:
            raise InputError(
                f"both SOURCE ({self.name}) and --avoid were given",
                "Give one of them. Separate patterns by commas alone, as in --avoid 102,201.",
            )
        if self.avoid:
            return classes.from_options(self.avoid, self.family)
        if self.family is not None:
            raise InputError("--family says what --avoid counts, and there is no --avoid", "Leave it out.")
        if self.name == "-":
            return dispatch.Unread(standard_input(), "standard input")
        return self.name


def with_source(function: Function) -> Function:
    """SOURCE and the options that go with it, which the function gets as one `Given`."""

    @click.argument("source", required=False)
    @click.option(
        "--avoid",
        multiple=True,
        metavar="PATTERNS",
        help="In place of SOURCE: a class, by its patterns, such as 102,201. In 1[23], the 2 and 3 are adjacent.",
    )
    @click.option(
        "--family",
        metavar="FAMILY",
        help="What --avoid counts: inversion (the default), permutation, ascent, partition, catalan or cayley.",
    )
    @click.option("--words", type=int, metavar="K", help="With --avoid: count words over K letters instead.")
    @click.option(
        "--terms",
        metavar="LIST",
        help="First terms, such as 1,1,2. They start a recurrence, single out a branch, or stand in place of SOURCE.",
    )
    @click.option("--offset", type=int, metavar="N", help="The index of the first term of a list of terms.")
    @with_library
    @wraps(function)
    def gathered(**values: Any) -> None:
        given = Given(*map(values.pop, ("source", "avoid", "family", "terms", "offset", "words", "oeis", "online")))
        function(source=given, **values)

    return gathered


def certifying(path: str | None, source: Given, compute: Callable[[], Certified]) -> Certified:
    """A result, with its certificate written to `path` if there is one."""
    if path is None:
        return compute()
    check_writable(path, source.name)
    result = compute()
    if result.status == "unknown" or (certificate := in_time(_certificate_text, result)) is None:
        tell("warning: no certificate is written, since there is no proof")
    else:
        write_file(path, certificate)
    return result


def _certificate_text(result: _HasCertificate) -> str | None:
    return None if (certificate := result.certificate) is None else json_format.dumps(certificate, indent=1) + "\n"


def answer(compute: Callable[[], Result], *, json: bool = False, latex: bool = False, steps: bool = False) -> NoReturn:
    """Compute a result while showing progress, print it, and exit. `OutOfReach` is printed as `unknown`."""
    if json and latex:
        raise InputError("both --json and --latex were given", "Give one of them.")
    rendered = partial(_rendered, json=json, latex=latex, brief=sys.stdout.isatty())
    try:
        with showing_progress():
            result = compute()
            report("writing the result")
            text = rendered(result) if result.status == "unknown" else in_time(rendered, result, steps=steps)
    except OutOfReach as reason:
        result = NoAnswer(str(reason))
        text = rendered(result)
    if latex and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # LaTeX reads that, whatever the locale.
    emit(text)
    sys.exit(1 if result.status in ("refuted", "unknown") else 0)


def _rendered(result: Result, json: bool, latex: bool, brief: bool, steps: bool = False) -> str:
    result = steps and getattr(result, "steps", None) or result
    if json:
        return json_format.dumps({"status": result.status, **result.as_json()}, indent=2)
    return result.as_latex() if latex else result.as_text(brief)


def emit(text: str) -> None:
    """Print lines on standard output. If nobody reads it any more, end quietly."""
    try:
        print(text.removesuffix("\n"), flush=True)
    except OSError as error:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(CLOSED_PIPE)
        raise InputError(f"cannot write the output: {error.strerror}", "Send it somewhere else.") from None


def tell(message: str) -> None:
    """Print a warning or an error on standard error. Control characters from users' text are shown, not obeyed."""
    visible = "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in message)
    with suppress(OSError):
        print(ERASE * sys.stderr.isatty() + visible, file=sys.stderr, flush=True)


def standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed", "Name a file instead of -.")
    report(WAITING)
    if sys.stdin.isatty():
        tell(f"Type or paste the input, then press {'Ctrl-Z and Enter' if os.name == 'nt' else 'Ctrl-D'}.")
    data = waited(_to_the_end)
    report("reading")
    return data


def _to_the_end() -> bytes:
    """Without Python's buffer, whose lock a thread that is left behind would hold when the process ends."""
    stream, data = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer), bytearray()
    while len(data) <= limits.FILE_BYTES and (chunk := stream.read(1 << 20)):
        data += chunk
    return bytes(data)
