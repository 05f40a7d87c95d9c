"""The definition of an entry, and the formulas that stand for its A-number in other formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from gf.errors import InputError, OutOfReach
from gf.expansion.sequences.terms import terms as formula_terms
from gf.problems.entry import Entry
from gf.problems.expression import (
    Comparison,
    Conditional,
    Expression,
    Extraction,
    Name,
    Sum,
    number_tree,
)
from gf.problems.term_formula import INDEX, TermFormula
from gf.progress import reading_remarks, remark
from gf.readers.files import read_text
from gf.syntax.grammar.tokens import quoted
from gf.syntax.pasted.readings import with_definition
from gf.syntax.pasted.statements import Statement, statements_of
from gf.syntax.printing.text import expression_text
from gf.syntax.sequences.parser import parse_term_formula
from gf.syntax.sequences.printer import tree_text
from gf.syntax.trees.cases import inlined
from gf.syntax.trees.substitution import substituted
from gfkit.sources.base import Source
from gfkit.sources.entries.claims import Finding
from gfkit.sources.entries.findings import finding_of
from gfkit.sources.entries.library import Library, Missing
from gfkit.sources.kinds.formulas import FormulaSource
from gfkit.sources.kinds.term_formulas import TermSource
from gfkit.sources.kinds.terms import TermsSource
from gfkit.sources.sides import Side, compare

NUMBER = re.compile(r"(?<!\w)A[0-9]{6}(?!\w)")
MOST_DEPTH = 4  # Of entries that are defined by others.

# The numbers by which entries name the usual functions. Within an entry, they need not be looked up.
_FUNCTIONS = {
    "A000005": "tau(n)",
    "A000010": "totient(n)",
    "A000032": "Lucas(n)",
    "A000040": "prime(n)",
    "A000045": "Fibonacci(n)",
    "A000079": "2^n",
    "A000108": "Catalan(n)",
    "A000110": "Bell(n)",
    "A000129": "Pell(n)",
    "A000142": "n!",
    "A000203": "sigma(n)",
    "A000217": "n*(n+1)/2",
    "A000225": "2^n-1",
    "A000244": "3^n",
    "A000290": "n^2",
    "A000292": "n*(n+1)*(n+2)/6",
    "A000302": "4^n",
    "A000984": "binomial(2*n,n)",
    "A001006": "Motzkin(n)",
    "A001045": "Jacobsthal(n)",
    "A001147": "(2*n-1)!!",
    "A001700": "binomial(2*n+1,n+1)",
    "A001764": "binomial(3*n,n)/(2*n+1)",
    "A002620": "floor(n^2/4)",
    "A004526": "floor(n/2)",
    "A008683": "moebius(n)",
}
_ARRAYS = {"A007318": "binomial(n,k)", "A008277": "Stirling2(n,k)", "A048993": "Stirling2(n,k)"}
_SERIES = {"A000108": "(1-sqrt(1-4*x))/(2*x)", "A001006": "(1-x-sqrt(1-2*x-3*x^2))/(2*x^2)", "A000984": "1/sqrt(1-4*x)"}
_NAMED_SERIES = re.compile(
    r"(?:,? (?:where|with|and)|,) (?P<name>[A-Za-z])(?:\((?P<variable>[a-z])\))?,? ?(?:is |= ?|being )?(?:the )?"
    r"(?:(?:o\.)?g\.f\.|generating function) (?:of|for) (?:the )?(?:[A-Za-z]+ numbers,? )?\(?(?P<number>A[0-9]{6})\)?"
)


@dataclass
class Catalogue:
    """Other entries, each read once. With `knows_functions`, the numbers of the usual functions are not looked up."""

    library: Library
    knows_functions: bool = True
    _open: list[str] = field(default_factory=list)
    _kept: dict[tuple[str, bool], str | InputError] = field(default_factory=dict)

    def expanded(self, text: str) -> tuple[str, tuple[str, ...]]:
        """The text with a definition for each entry that it calls or whose series it names, and their numbers."""
        used = []

        def series(found: re.Match[str]) -> str:
            if re.search(rf"(?<!\w){found['name']}(?:\(\w\))? ?=", text[: found.start()]):
                return found[0]
            used.append(found["number"])
            joint = "," if re.search(r"\bwhere\b", text[: found.start()]) else ", where"
            variable = found["variable"] or ("x" if "x" in text else "z")
            body = re.sub(r"\bx\b", variable, self._formula(found["number"], True))
            return f"{joint} {found['name']}({variable}) = {body}"

        text = _NAMED_SERIES.sub(series, text)
        for number in dict.fromkeys(re.findall(rf"({NUMBER.pattern})\(", text)):
            if not re.search(rf"(?:where|and|with|,) {number} ?\([a-z, ]*\) ?=", text):
                used.append(number)
                if re.search(rf"{number}\([^()]{{0,40}}\b[xz]\b", text):  # As in A000108(x^2), for its series.
                    name, variable = f"U{len(used)}", "x" if "x" in text else "z"
                    body = re.sub(r"\bx\b", variable, self._formula(number, True))
                    text = with_definition(text.replace(f"{number}(", f"{name}("), f"{name}({variable}) = {body}")
                else:
                    head = f"{number}(n,k)" if number in _ARRAYS else f"{number}(n)"
                    text = with_definition(text, f"{head} = {_ARRAYS.get(number) or self._formula(number, False)}")
        return text, tuple(dict.fromkeys(used))

    def _formula(self, number: str, is_series: bool) -> str:
        if (key := (number, is_series)) not in self._kept:
            try:
                self._kept[key] = self._looked_up(number, is_series)
            except InputError as failure:
                self._kept[key] = failure
        if isinstance(found := self._kept[key], InputError):
            raise found
        return found

    def _looked_up(self, number: str, is_series: bool) -> str:
        usual = _FUNCTIONS.get(number)
        known = usual and (_SERIES.get(number) or f"Sum_{{n>=0}} ({usual})*x^n" if is_series else usual)
        try:
            entry = self.library.entry(number) if self.library.folder or not (known and self.knows_functions) else None
        except Missing:
            if not (known and self.knows_functions):
                raise
            entry = None
        if known and (entry is None or _gives(str(usual), entry)):
            return known
        assert entry
        if number in self._open or len(self._open) >= MOST_DEPTH:
            raise InputError(f"the definition of {number} leads back to it, or through more than {MOST_DEPTH} entries")
        self._open.append(number)
        try:
            with reading_remarks(lambda note: None):
                return self.explicit(entry, is_series)
        finally:
            self._open.pop()

    def explicit(self, entry: Entry, is_series: bool) -> str:
        """Its definition, or a line that is proved equal to it, or the rational series that it is proved to have."""
        found = self.definitions(entry)
        first = next(found, None)
        remedy = f"Give its formula, as in 'where {entry.id}(k) = ...'."
        if first is None or first[1].source is None:
            raise InputError(f"{entry.id} has no definition that is read", remedy)
        side = Side(first[1].source)
        if text := explicit_text(side.source, is_series):
            return text
        for _, other in found:
            with suppress(OutOfReach, InputError):
                if other.source and (text := explicit_text(other.source, is_series)):
                    agreement = compare(side, Side(other.source))
                    if agreement.certificate and not agreement.mismatch:
                        return text
        with suppress(OutOfReach, InputError):
            if (polynomial := side.polynomial().polynomial).degrees()[-1] == 1:
                below = polynomial.derivative(1)
                series = f"({below * polynomial.context().gens()[1] - polynomial})/({below})"
                return series if is_series else f"if(n < 0, 0, [x^n] ({series}))"
        raise InputError(f"{entry.id} has no formula that could stand in another", remedy)

    def definitions(self, entry: Entry) -> Iterator[tuple[Statement, Finding]]:
        """The statements that could define it, the definition first."""
        for statement in filter(may_define, statements_of(entry)):
            if (found := finding_of(statement, entry, self.expanded)).may_define:
                yield statement, found


def may_define(statement: Statement) -> bool:
    return statement.kind in ("series", "terms") and not statement.is_conjecture


def _gives(formula: str, entry: Entry) -> bool:
    first = max(entry.offset, 0)
    values = entry.values[first - entry.offset :][:12]
    with suppress(InputError):
        problem = parse_term_formula(f"a(n) = {formula} for n >= {first}")
        return tuple(formula_terms(problem, first + len(values) - 1)[first:]) == values
    return False


def explicit_tree(source: Source) -> Expression | None:
    """a(n) as one expression in n, for every n at which the sequence has a term."""
    if isinstance(source, FormulaSource):
        formula = source.formula
        if formula.relations or formula.catalytic or formula.exponential:
            return None
        return Extraction(("x",), (Name(INDEX),), substituted(formula.wanted, {formula.variable: Name("x")}))
    if not isinstance(source, TermSource) or source.problem.has_history:
        return None
    problem: TermFormula = source.problem
    tree = None
    for case in reversed(problem.cases):
        is_value = case.first is not None and case.first == case.last
        if case.step * case.modulus > 1 or (tree is None) != (case.last is None) or tree and not is_value:
            return None
        body = substituted(
            inlined(case.body, problem), {INDEX: Sum((Name(INDEX), number_tree(-case.shift)))} if case.shift else {}
        )
        tree = (
            Conditional(Comparison("==", Name(INDEX), number_tree((case.last or 0) + case.shift)), body, tree)
            if tree
            else body
        )
    return tree


def explicit_text(source: Source, is_series: bool) -> str | None:
    if (tree := explicit_tree(source)) is None:
        return None
    if not is_series:
        return tree_text(tree)
    if isinstance(source, FormulaSource) and isinstance(tree, Extraction):
        return expression_text(tree.body)
    return f"Sum_{{n>={source.problem.start}}} ({tree_text(tree)})*x^n" if isinstance(source, TermSource) else None


def source_of_entry(entry: Entry, library: Library) -> Source:
    """Its definition, or else its terms. A remark says which."""
    title = entry.id or "the entry"
    for statement, found in Catalogue(library).definitions(entry):
        if found.source:
            notes = "".join(f"; {note}" for note in found.notes) + "".join(
                f"; it uses {number}" for number in found.uses
            )
            remark(f"{title} is taken as defined by line {statement.line}, {quoted(statement.body)}{notes}")
            return found.source
    if entry.formulas:
        remark(f"no line of {title} is read as its definition, so only its terms are used")
    return TermsSource(entry.terms)


def problem_with_entries(text: str, name: str | None, library: Library, failure: InputError) -> object:
    """A formula that could not be read as it is, with the definitions of the entries that it names."""
    if not (library.folder or library.site) and NUMBER.search(failure.cause):
        remedy = f"{failure.remedy} Or look it up, by --oeis FOLDER or --online."
        raise InputError(failure.cause, remedy, failure.location)
    if not (library.folder or library.site):
        raise failure
    is_bare = "=" not in text and not re.search(r"(?i)g\.f\.|expansion|\b[xz]\b", text)
    expanded, used = Catalogue(library, knows_functions=False).expanded("a(n) = " * is_bare + text.strip())
    if not used:
        raise failure
    remark(f"this uses the definition of {', '.join(used)}, and is read as {quoted(expanded)}")
    return read_text(expanded, name)
