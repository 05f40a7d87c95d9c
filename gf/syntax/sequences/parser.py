"""Text to a `TermFormula`: which name is the sequence, and what each clause says of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter

from gf.algebra.numbers import Term, term_text
from gf.errors import InputError, Location
from gf.problems.expression import (
    Comparison,
    Condition,
    Conditional,
    Junction,
    Name,
    Number,
    Unknown,
    lone,
    variables_of,
)
from gf.problems.term_formula import INDEX, SEQUENCE, Case, Definition, TermFormula
from gf.problems.traversal import unknowns_of
from gf.syntax.grammar.groups import Item, arguments_of, bracket_at, kinds, lead, levels, split, type_at
from gf.syntax.grammar.tokens import check_text, quoted
from gf.syntax.grammar.vocabulary import INDEX_LETTERS, INFINITY, operator_named
from gf.syntax.sequences.builder import FORM, TermBuilder, as_condition
from gf.syntax.sequences.clauses import Clause, check_listing, sentences
from gf.syntax.sequences.isolation import solved
from gf.syntax.sequences.meaning import Meaning
from gf.syntax.sequences.notation import function_of
from gf.syntax.sequences.printer import term_formula_text
from gf.syntax.sequences.programs import PARITIES, spelt
from gf.syntax.sequences.ranges import RANGES, Stated, assembled, restricted, unfolded
from gf.syntax.trees.cases import linear_form
from gf.syntax.trees.substitution import free_names


def parse_term_formula(text: str, file: str | None = None) -> TermFormula:
    """Raises InputError unless the text gives each term of one sequence.

    >>> [case.step for case in parse_term_formula("a(2*m) = binomial(3*m,m); a(2*m+1) = 0").cases]
    [2, 2]
    """
    check_text(text, file)
    notes: list[str] = []
    if not (found := sentences(text, file, notes)):
        raise InputError("no formula is given", FORM, Location(1, 1, file))
    check_listing(text, (reader := _Reader(found, notes)).name)
    return replace(reader.problem(), typed=text, notes=tuple(dict.fromkeys(notes)))


def with_first_values(problem: TermFormula, values: Mapping[int, Term]) -> TermFormula:
    """The formula and its text, with more first values on a line of their own."""
    if not values:
        return problem
    typed = problem.typed or term_formula_text(problem)
    name, _ = _names([clause for sentence in sentences(typed, None, []) for clause in sentence])
    return parse_term_formula(typed + "\n" + ", ".join(f"{name}({i}) = {term_text(values[i])}" for i in sorted(values)))


@dataclass
class _Formula:
    """For the terms at `letter`, with the conditions that stand beside it."""

    case: Case
    letter: str
    location: Location
    is_last_resort: bool
    conditions: list[Clause] = field(default_factory=list)


class _Reader:
    def __init__(self, found: list[list[Clause]], notes: list[str]) -> None:
        self.sentences, self.notes = found, notes
        clauses = [clause for sentence in found for clause in sentence]
        self.name, defined = _names(clauses)
        self.builder = TermBuilder(defined, _letters(clauses), notes)
        self.formulas: list[_Formula] = []
        self.values: list[Stated] = []
        self.definitions: dict[str, Definition] = {}
        self.left: list[Item] = []  # Of the last equation, for a case that does not repeat it.

    def problem(self) -> TermFormula:
        loose = [clause for sentence in self.sentences for clause in self._sentence(sentence)]
        first = self.sentences[0][0].items[0]
        if not self.formulas:
            raise InputError("no formula holds for all large n", FORM, lead(first).location)
        if loose and len(self.formulas) > 1:
            remedy = "Write each range just after its formula."
            raise InputError("it is unclear which formula this range is for", remedy, lead(loose[0].items[0]).location)
        self.formulas[0].conditions += loose
        meaning = Meaning(self.name, self._ordered_definitions(), self.builder.places, self.notes)
        stated = [replace(value, case=replace(value.case, body=meaning.of(value.case.body))) for value in self.values]
        for formula in self.formulas:
            stated += self._cases(formula, meaning)
        return meaning.completed(assembled(stated, self.notes))

    def _sentence(self, sentence: list[Clause]) -> list[Clause]:
        """Conditions stand before their formulas if one comes first, and otherwise after. The loose ones come back."""
        waiting: list[Clause] = []
        formulas: list[_Formula] = []
        stand_before = False
        for clause in sentence:
            if self._is_condition(clause):
                stand_before |= not formulas
                (waiting if stand_before else formulas[-1].conditions).append(clause)
            elif formula := self._statement(clause):
                formula.conditions, waiting = waiting, []
                formulas.append(formula)
        self.formulas += formulas
        if not formulas:
            return waiting
        formulas[-1].conditions += waiting
        ranged = [formula for formula in formulas if formula.conditions]
        if len(ranged) == 1 and len(formulas) > 1 and all(formula.case.step > 1 for formula in formulas):
            self.notes.append("the one range is taken to hold for all the formulas beside it")
            for formula in formulas:
                formula.conditions = ranged[0].conditions
        return []

    def _is_condition(self, clause: Clause) -> bool:
        items = clause.items
        if any(item.value.rstrip("_") in self.builder.defined for item in items) and _sides(items)[1:]:
            return False
        letters = [formula.letter for formula in self.formulas] or [INDEX]
        if kinds(items[:2]) == ["NAME", "_EQUALS"]:
            is_range = "_DOTS" in kinds(items) or {"if", "for", "when"} & {*clause.words}
            return items[0].value in letters or bool(is_range)
        is_lone = (
            len(items) == 1
            and items[0].value in letters
            and clause.words[-1:] not in ([], ["then"], ["otherwise"], ["else"])
        )
        has_sign = any(item.type in ("COMPARE", "_EQUALS") or item.value in (*PARITIES, "|", "≡") for item in items)
        return is_lone or has_sign

    def _statement(self, clause: Clause) -> _Formula | None:
        sides, location = _sides(clause.items), lead(clause.items[0]).location
        if len(sides) == 2 and sides[0] and not sides[1]:  # As in a(n) = if n is even then ...
            self.left = sides[0]
            return None
        if not all(sides):
            raise InputError("'=' has nothing on one side", FORM, location)
        if len(sides) == 1 and self.left:
            sides = [self.left, *sides]
        elif len(sides) == 1:
            return _Formula(Case(self.builder.value(sides[0])), INDEX, location, clause.is_last_resort)
        if self._is_term(sides[0]) and not any(item.type == "NAME" for level in levels(sides[0][1:]) for item in level):
            self._first_values(sides, location)
            return None
        left, right = map(self.builder.value, sides[:2])
        if sides[2:]:
            self.notes.append(f"{lead(sides[2][0]).location}: of a chain of equalities, the first is read")
        if isinstance(left, Name) or isinstance(left, Unknown) and left.name != self.name and lone(left):
            name, variables = (left.name, variables_of(left) if isinstance(left, Unknown) else ())
            if self.definitions.setdefault(name, new := Definition(name, variables, right)) is not new:
                raise _only_one_sequence(name, location)
            return None
        if isinstance(left, Unknown) and left.name != self.name:
            raise _only_one_sequence(left.name, location)
        self.left = sides[0]
        return _Formula(*solved(left, right, self.name, location), location, clause.is_last_resort)

    def _is_term(self, items: list[Item]) -> bool:
        return kinds(items) == ["NAME", "OPEN"] and items[0].value.rstrip("_") == self.name

    def _first_values(self, sides: list[list[Item]], location: Location) -> None:
        """a(0) = a(1) = 1, or a(0..2) = 1, 1, 2."""
        *terms, last = sides
        if len(last) == 1 and (listed := bracket_at(last, 0)) and "_COMMA" in kinds(listed.items):
            last = listed.items
        values = split(last, lambda item: item.type == "_COMMA")
        for term in terms:
            inside = bracket_at(term, 1) if self._is_term(term) else None
            ends = (
                [self._integer(end) for end in split(inside.items, lambda item: item.type == "_DOTS")] if inside else []
            )
            if len(ends) not in (1, 2) or ends[-1] - ends[0] + 1 != len(values) or not all(values):
                remedy = "Write a(0) = 1, a(1) = 2, or a(0..1) = 1, 2."
                raise InputError("the indices and the first values do not fit together", remedy, location)
            for index, value in enumerate(values, ends[0]):
                self.values.append(Stated(Case(self.builder.value(value), first=index, last=index), location))

    def _integer(self, items: list[Item]) -> int:
        form = linear_form(self.builder.value(items)) if items else None
        if form is None or any(form) or form.get("", 0) % 1:
            raise InputError("an index is no integer", FORM, lead(items[0]).location if items else None)
        return int(form.get("", 0))

    def _ordered_definitions(self) -> list[Definition]:
        needs = {
            name: {*unknowns_of(d.body), *free_names(d.body) - {*d.variables}} for name, d in self.definitions.items()
        }
        try:
            order = TopologicalSorter(
                {name: sorted(used & needs.keys()) for name, used in needs.items()}
            ).static_order()
            return [self.definitions[name] for name in order]
        except CycleError as cycle:
            raise _only_one_sequence(cycle.args[1][0], self.builder.places.get(cycle.args[1][0])) from None

    def _cases(self, formula: _Formula, meaning: Meaning) -> list[Stated]:
        cases = [replace(formula.case, body=meaning.of(formula.case.body, formula.letter))]
        for clause in formula.conditions:
            for condition in self._conditions(clause.items, formula.letter):
                renamed = meaning.of(Conditional(condition, Number(1), Number(0)), formula.letter)
                parts = [restricted(case, as_condition(renamed)) for case in cases]
                if None in parts:
                    raise InputError("this condition is not read", RANGES, lead(clause.items[0]).location)
                cases = [case for part in parts for case in part or ()]
        is_last_resort = formula.is_last_resort or self._is_general(formula)
        return [Stated(part, formula.location, is_last_resort) for case in cases for part in unfolded(case)]

    def _is_general(self, formula: _Formula) -> bool:
        """Whether it has no condition, while all the other formulas have."""
        others = [other for other in self.formulas if other is not formula]
        return not formula.conditions and bool(others) and all(other.conditions for other in others)

    def _conditions(self, items: list[Item], letter: str) -> list[Condition]:
        """Those of 'odd n > 1', 'n = 2..5', 'n = 0, 1' or 'n = 2, 3, ...' too."""
        index = [lead(items[0]).part("NAME", letter)]
        if items[0].value in PARITIES or [item.value for item in items[1:2]] in (["even"], ["odd"]) and items[2:]:
            parity, rest = (items[0], items[1:]) if items[0].value in PARITIES else (items[1], [items[0], *items[2:]])
            return [
                as_condition(self.builder.value([*index, parity])),
                *(self._conditions(rest, letter) if rest else ()),
            ]
        if len(items) == 1:
            return []
        if kinds(items[:2]) == ["NAME", "_EQUALS"] and {"_DOTS", "_COMMA"} & {*kinds(items)}:
            listed = split(items[2:], lambda item: item.type == "_COMMA")
            ends = split(items[2:], lambda item: item.type == "_DOTS")
            if listed[1:] and len(ends) == 1:
                tests = (Comparison("==", self.builder.value(items[:1]), self.builder.value(n)) for n in listed if n)
                return [Junction("or", tuple(tests))]
            numbers = [self._integer(n) for n in listed[:-1]] if listed[1:] else []
            if (
                len(ends) != 2
                or not ends[0]
                or numbers != [numbers[0] + i for i in range(len(numbers))]
                or numbers
                and ends[1]
            ):
                raise InputError("this range is not read", RANGES, lead(items[0]).location)
            low = listed[0] if numbers else ends[0]
            is_endless = not ends[1] or ends[1][0].value.lower() in INFINITY
            items = spelt(items[0], "{} <= {}" + " <= {}" * (not is_endless), low, items[:1], ends[1])
        return [as_condition(self.builder.value(items))]


def _sides(items: list[Item]) -> list[list[Item]]:
    kind = "_EQUALS" in kinds(items)
    return split(items, lambda item: item.type == "_EQUALS" if kind else item.value == "==")


def _only_one_sequence(name: str, location: Location | None) -> InputError:
    remedy = "Only the sequence itself may have cases, first values or a recurrence. Write if(c, u, v) for a case."
    return InputError(f"{quoted(name)} is defined more than once, or by itself", remedy, location)


def _names(clauses: list[Clause]) -> tuple[str, set[str]]:
    """The name of the sequence, and all that the text defines. The sequence is the one that no other needs."""
    bodies: dict[str, set[str]] = {}
    arities: dict[str, int] = {}
    applied = []
    for clause in clauses:
        left, *rights = _sides(clause.items)
        group, name = bracket_at(left, 1), left[0].value.rstrip("_") if left else ""
        if rights and len(left) == 2 and group and left[0].type == "NAME" and function_of(name) not in ("mod", "gcd"):
            used = {item.value.rstrip("_") for right in rights for level in levels(right) for item in level}
            bodies.setdefault(name, set()).update(used - {name})
            arities[name] = len(arguments_of(group))
        for position, item in enumerate(clause.items if rights else ()):
            word = item.value.rstrip("_")
            is_known = function_of(word) or operator_named(word) or word in INDEX_LETTERS
            if item.type == "NAME" and type_at(clause.items, position + 1) == "OPEN" and not is_known:
                applied.append(word)
    candidates = [name for name in bodies if not any(name in used for used in bodies.values())] or [*bodies]
    candidates = [SEQUENCE] if SEQUENCE in {*applied} - {*bodies} else candidates or applied or [SEQUENCE]
    name = SEQUENCE if SEQUENCE in candidates else candidates[0]
    if arities.get(name, 1) != 1:
        remedy = "Give a formula for a(n). It may use an array, as in 'a(n) = T(2*n,n), where T(n,k) = ...'."
        raise InputError("a formula with two indices is not read", remedy, lead(clauses[0].items[0]).location)
    return name, {name, *bodies}


def _letters(clauses: list[Clause]) -> set[str]:
    """The names of one letter that stand somewhere with no bracket after them."""
    return {
        item.value
        for clause in clauses
        for level in levels(clause.items)
        for position, item in enumerate(level)
        if item.type == "NAME" and len(item.value) == 1 and not bracket_at(level, position + 1)
    }
