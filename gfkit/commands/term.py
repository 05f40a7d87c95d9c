"""`gfkit term`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

import gfkit
from gf.errors import InputError, LimitError, Status
from gf.lazy import lazy
from gf.progress import remark
from gfkit.commands.common import Given, answer, command, with_forms, with_source, with_timeout
from gfkit.commands.count import latex_lines, term_text
from gfkit.render.results import Result, Subject
from gfkit.render.typesetting import display

if TYPE_CHECKING:
    import flint
else:
    flint = lazy("flint")

_NUMBER = re.compile(r"(-?\d+)(?:(\^|\*\*|[eE]\+?)(\d+))?([-+]\d+)?", re.ASCII)
_MOST_DIGITS = 100_000


@dataclass(frozen=True)
class _Term(Result):
    """The text is the number alone, so its subject goes into a remark."""

    status: Status
    n: int
    value: Any
    modulus: int | None
    subject: Subject | None

    def _plain(self, brief: bool) -> str:
        return term_text(self.value)

    def _typeset(self, brief: bool) -> str:
        return display(latex_lines(self.n, self.value, self.modulus))

    def _fields(self) -> dict[str, Any]:
        fields = {"status": self.status, "n": str(self.n), "modulus": self.modulus and term_text(self.modulus)}
        return fields | {"term": term_text(self.value)} | dict(self.subject.fields if self.subject else ())


@command()
@with_source
@click.argument("index", metavar="N", required=False)
@click.option("-n", metavar="N", help="The index, if it does not follow SOURCE. It may be written as 10^18.")
@click.option("--mod", metavar="P", help="Give the term modulo P, 2 or more, such as 10^9+7.")
@with_forms
@with_timeout
def term(source: Given, index: str | None, n: str | None, mod: str | None, json: bool, latex: bool) -> None:
    """Print the one term a(N), however far it lies."""
    if (
        index is None
        and n is None
        and (source.avoid or source.terms)
        and _NUMBER.fullmatch((source.name or "").strip())
    ):
        source, index = source._replace(name=None), source.name
    if (index is None) == (n is None):
        cause = "N is missing" if n is None else "N was given twice"
        raise InputError(cause, 'Write gfkit term "G.f.: 1/(1-x-x^2)" 1000. After a list of numbers, write -n 1000.')
    place, modulus = _number(index or n or "", "N"), None if mod is None else _number(mod, "the modulus")

    def compute() -> Result:
        problem = source.read()
        value = gfkit.term(problem, place, mod=modulus)
        if problem.subject and not json:
            remark(problem.subject.line)
        return _Term(problem.status, place, value, modulus, problem.subject)

    answer(compute, json=json, latex=latex)


def _number(text: str, meaning: str) -> int:
    if not (found := _NUMBER.fullmatch(text.replace(" ", "").replace("_", ""))):
        raise InputError(f"{meaning} must be a whole number, not '{text[:40]}'", "Write it as 1000, 10^18 or 10^9+7.")
    base, sign, exponent, rest = found.groups("0")
    is_power = sign in ("^", "**")
    if max(len(text), int(exponent[:12]) * (len(base) if is_power else 1)) > _MOST_DIGITS or len(exponent) > 12:
        raise LimitError(f"{meaning} is too long: the limit is about {_MOST_DIGITS:,} digits", "Give a smaller number.")
    size = flint.fmpz(base.lstrip("-"))
    size = size ** int(exponent) if is_power else size * 10 ** int(exponent)
    return int((-size if base[0] == "-" else size) + flint.fmpz(rest.lstrip("+")))
