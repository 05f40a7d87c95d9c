"""What the names in a formula for a(n) stand for, and the checks on a formula as a whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gf.errors import InputError, LimitError, Location
from gf.problems.expression import (
    Binary,
    Expression,
    Extraction,
    Function,
    Iterated,
    Name,
    Negative,
    Number,
    OverDivisors,
    Sum,
    Unknown,
)
from gf.problems.term_formula import INDEX, SEQUENCE, TERM_ARITIES, Definition, TermFormula
from gf.problems.traversal import children, fold, rebuilt, walk
from gf.syntax.grammar.tokens import quoted, several
from gf.syntax.printing.latex import GREEK
from gf.syntax.sequences.parities import with_parities
from gf.syntax.sequences.supports import with_finite_limits
from gf.syntax.trees.cases import inlined, linear_form, linear_tree
from gf.syntax.trees.substitution import check_size, free_names, substituted

MOST_DEPTH, MOST_PARAMETERS = 8, 12
_E = Function("exp", (Number(1),))
_CONSTANTS: dict[str, Expression] = {
    **dict.fromkeys(("e", "E"), _E),
    **dict.fromkeys(("Pi", "pi", "π"), Function("Pi", ())),
    **dict.fromkeys(("I", "i"), Function("I", ())),
}
_NO_PARAMETERS = ("phi", "tau", "φ")  # These often name the golden ratio.


class Meaning:
    """`name` is that of the sequence. `definitions` are in an order in which each needs only those before it."""

    def __init__(
        self, name: str, definitions: Sequence[Definition], places: Mapping[str, Location], notes: list[str]
    ) -> None:
        self.name, self.places, self.notes = name, places, notes
        self.arities = {name: 1} | {d.name: len(d.variables) for d in definitions if d.variables}
        self.abbreviations: dict[str, Expression] = {}
        self.definitions: list[Definition] = []
        for definition in definitions:
            if not definition.variables:
                self.abbreviations[definition.name] = self._written_out(definition.body, ())
                continue
            body = self._finished(self._written_out(definition.body, definition.variables), definition.variables)
            if INDEX in free_names(body) - {*definition.variables}:
                remedy = f"Give it as an argument, as in {definition.name}(n,k)."
                raise InputError(f"{quoted(definition.name)} depends on n", remedy, places.get(definition.name))
            self.definitions.append(Definition(self._called(definition.name), definition.variables, body))

    def of(self, tree: Expression, letter: str | None = None) -> Expression:
        """With n for the letter of the index, and a for the sequence."""
        tree = self._written_out(tree, (letter or "",))
        if letter != INDEX and INDEX in free_names(tree):
            remedy = f"Use {letter} alone." if letter else "A first value is a number."
            raise InputError("n stands in a formula whose index is not n", remedy, self.places.get(INDEX))
        return self._finished(substituted(tree, {letter: Name(INDEX)}) if letter and letter != INDEX else tree, ())

    def completed(self, problem: TermFormula) -> TermFormula:
        problem = replace(problem, definitions=tuple(self.definitions))
        bodies = [inlined(case.body, problem) for case in problem.cases]
        parameters = sorted(set().union(*map(free_names, bodies)) - {INDEX})
        parts = [part for body in bodies for part in walk(body)]
        bound = {part.index for part in parts if isinstance(part, Iterated | OverDivisors)}
        bound |= {name for part in parts if isinstance(part, Extraction) for name in part.variables}
        for name in parameters:
            self._check_parameter(name, name in bound)
        if len(parameters) > MOST_PARAMETERS or max(fold(body, _depth) for body in bodies) > MOST_DEPTH:
            cause = f"the formula passes the limit of {MOST_DEPTH} nested sums, or of {MOST_PARAMETERS} parameters"
            raise LimitError(cause, "Simplify it.")
        for body in bodies:
            self._check_series(body, frozenset())
        if parameters:
            self.notes.append(
                f"{', '.join(parameters)} {'are free parameters' if parameters[1:] else 'is a free parameter'}"
            )
        cases = tuple(replace(case, body=_mirrored(case.body, {*parameters})) for case in problem.cases)
        if cases != problem.cases:
            self.notes.append("binomial(u, v) with a parameter in v is read as binomial(u, u - v), as it is for u >= 0")
        return replace(problem, cases=cases, parameters=tuple(parameters))

    def _called(self, name: str) -> str:
        return SEQUENCE if name == self.name else self.name if name == SEQUENCE else name

    def _written_out(self, tree: Expression, variables: Sequence[str]) -> Expression:
        free = free_names(tree) - {*variables}
        if values := {name: value for name, value in self.abbreviations.items() if name in free}:
            check_size(tree := substituted(tree, values), self.places.get(min(values)))
        return tree

    def _finished(self, tree: Expression, variables: Sequence[str]) -> Expression:
        constants = {name: _CONSTANTS[name] for name in free_names(tree) - {*variables} if name in _CONSTANTS}
        if "i" in constants:
            self.notes.append("i is read as the square root of -1")
        tree = self._tidied(substituted(tree, constants) if constants else tree)
        return with_parities(with_finite_limits(tree, self.notes), self.notes)

    def _tidied(self, node: Expression) -> Expression:
        match node := rebuilt(node, self._tidied):
            case Binary("//", left, right):
                return Function("floor", (Binary("/", left, right),))
            case Binary("%", left, right):
                return Function("mod", (left, right))
            case Binary("^", base, exponent) if base == _E:
                return Function("exp", (exponent,))
            case Unknown(name, _, arguments):
                if len(arguments) != self.arities.get(name):
                    cause = f"{quoted(name)} is given {several(len(arguments), 'argument')}"
                    raise InputError(cause, "Call it as it is defined.", self.places.get(name))
                return replace(node, name=self._called(name))
        return node

    def _check_parameter(self, name: str, is_bound: bool) -> None:
        place = self.places.get(name)
        if is_bound:
            remedy = "Put brackets around all that the sum, the product or the coefficient applies to."
            raise InputError(f"{name} stands outside the sum, product or coefficient that it belongs to", remedy, place)
        is_letter = name.rstrip("0123456789").isalpha() and len(name.rstrip("0123456789")) == 1 and len(name) < 4
        if name in _NO_PARAMETERS or not (is_letter or GREEK.fullmatch(name)):
            remedy = f"A parameter is one letter. Define it, as in 'where {name[:20]} = ...', or start a note by #."
            raise InputError(f"{quoted(name)} is not defined", remedy, place)

    def _check_series(self, node: Expression, variables: frozenset[str]) -> None:
        """`variables` are those of the coefficients around the node."""
        is_series = bool(variables and free_names(node) & variables)
        if isinstance(node, Iterated) and not (node.first and node.last) and not is_series:
            remedy = "Give it an upper limit, as in Sum_{k=0..n}."
            raise InputError("a sum or product has no end", remedy, self.places.get(node.index))
        if isinstance(node, Function) and node.name not in (*TERM_ARITIES, "exp", "log") and not is_series:
            cause = f"{node.name} is read only for a series, after [x^n]"
            raise InputError(cause, "gfkit counts with rational terms.", self.places.get(node.name))
        if is_series and isinstance(node, Extraction | Unknown):
            remedy = "Take one coefficient, as in [x^n*y^n]. The index of a term is a number."
            raise InputError("a coefficient or a term depends on the variable of a coefficient around it", remedy)
        for part in children(node):
            is_body = isinstance(node, Extraction) and part is node.body
            self._check_series(
                part, variables | {*node.variables} if isinstance(node, Extraction) and is_body else variables
            )


def _mirrored(node: Expression, parameters: set[str]) -> Expression:
    """With binomial(n + r, r) as binomial(n + r, n), since the lower index is an integer."""
    match node := rebuilt(node, lambda part: _mirrored(part, parameters)):
        case Function("binomial", (top, bottom)) if parameters & free_names(bottom):
            if (gap := linear_form(Sum((top, Negative(bottom))))) is not None and not parameters & {*gap}:
                return Function("binomial", (top, linear_tree(gap)))
    return node


def _depth(node: Expression, below: list[int]) -> int:
    return max(below, default=0) + isinstance(node, Iterated | OverDivisors | Extraction)
