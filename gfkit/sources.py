"""From whatever a user passes to one of the four things that gfkit works on."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq, fmpz

from gf import limits
from gf.equations import Equations
from gf.errors import InputError, LimitError
from gf.rule import Rule
from gf.terms import Term, Terms

if TYPE_CHECKING:
    from gf.inversion.classes import InversionClass

Source: TypeAlias = "Rule | Equations | InversionClass | Terms"
SourceLike: TypeAlias = "Source | str | os.PathLike[str] | Iterable[Any]"

# Several lines, an arrow, an equation, an axiom, or a list of numbers: no one names a file like that.
_WRITTEN_OUT = re.compile(r"[\n→⇝↝]|[-~]>|\)\s*=|^\s*(axiom\s|%[STU]\s)|^(?=.*[,;\s])[-−+\d\s,;/.…\[\]{}()]+$", re.I)


def load(path: str | os.PathLike[str], offset: int | None = None) -> Rule | Equations | Terms:
    """Read a succession rule, a system of equations or a file of terms. `offset` is the index of the first term."""
    from gf.readers.files import read_file

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not {_kind(path)}", "Pass a string or a Path.")
    return read_file(os.path.expanduser(path), None if offset is None else as_integer(offset, "the offset", least=None))


def as_source(value: SourceLike, offset: int | None = None) -> Source:
    """A source as it is, a file's name, the text of a file, or exact numbers. `offset` is the first term's index.

    >>> as_source([1, 2, Fraction(7, 2)], offset=1)
    Terms(values=(1, 2, Fraction(7, 2)), offset=1)
    """
    source = _coerce(value)
    if offset is None:
        return source
    if not isinstance(source, Terms):
        raise InputError("an offset applies only to a list of terms", "Leave it out.")
    if abs(first := as_integer(offset, "the offset", least=None)) > limits.TERMS:
        raise LimitError(f"the offset is beyond the limit of {limits.TERMS:,}", "Number the terms from 0.")
    return Terms(source.values, first)


def as_integer(value: object, meaning: str, least: int | None = 0) -> int:
    """An argument that must be a whole number, from Python, NumPy, SymPy or FLINT."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral | fmpz):
        raise InputError(f"{meaning} must be a whole number, not {_kind(value)}", "Pass an int.")
    if least is not None and int(value) < least:
        raise InputError(f"{meaning} cannot be {fmpz(int(value))}", f"Give {least} or more.")
    return int(value)


def _coerce(value: Any) -> Source:
    if isinstance(value, Rule | Equations | Terms):
        return value
    if isinstance(value, os.PathLike):
        return load(value)
    if isinstance(value, str):
        return _from_string(value)
    is_list = isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1
    if is_list and not isinstance(value, bytes | bytearray | Mapping | Set):
        return _from_numbers(value)
    from gf.inversion.classes import InversionClass

    if isinstance(value, InversionClass):
        return value
    raise InputError(
        f"expected a rule, equations, a class or terms, not {_kind(value)}",
        "Pass a Rule, Equations, gfkit.avoiding(...), a list of integers, a file's name, or the text of a rule.",
    )


def _from_string(text: str) -> Source:
    from gf.readers.files import read_text

    if not text.strip():
        raise InputError("the source is empty", "Give a file's name, or the text of a rule, equations or terms.")
    if os.path.exists(text) or not _WRITTEN_OUT.search(text):
        return load(text)
    return read_text(text)


def _from_numbers(values: Iterable[object]) -> Terms:
    terms = tuple(_term(value, index) for index, value in enumerate(islice(values, limits.TERMS + 1)))
    if len(terms) > limits.TERMS:
        raise LimitError(f"there are more than {limits.TERMS:,} terms, which is the limit", "Pass the first ones only.")
    if not terms:
        raise InputError("the list of terms is empty", "Pass the first terms of the sequence.")
    return Terms(terms)


def _term(value: object, index: int) -> Term:
    if isinstance(value, numbers.Integral | fmpz):
        return int(value)
    if isinstance(value, numbers.Rational | fmpq):
        fraction = Fraction(int(value.numerator), int(value.denominator))
        return fraction.numerator if fraction.denominator == 1 else fraction
    if isinstance(value, numbers.Real):
        raise InputError(
            f"term {index} is the floating-point number {value}, which may have lost digits",
            "Pass integers or Fractions. In Python, // divides integers exactly and / does not.",
        )
    raise InputError(f"term {index} is {_kind(value)}, not an exact number", "Pass integers or Fractions.")


def _kind(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
