"""Text to a succession rule."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from gf import limits
from gf.errors import InputError, LimitError, Location
from gf.lazy import lazy
from gf.problems.expression import Call, Condition, Expression, Name, Number
from gf.problems.rule import Axiom, Child, Counted, Head, Loop, Production, Rule, any_label
from gf.problems.traversal import names_in
from gf.syntax.grammar.expressions import Builder
from gf.syntax.grammar.lalr import Node, ParseTree, first_token, parse_tree
from gf.syntax.grammar.tokens import Token, closing_index, integer, joined, opens, several
from gf.syntax.pasted.lines import plain_token_lines
from gf.syntax.rules.layout import with_axiom, with_clauses
from gf.syntax.rules.marks import declared, is_mark_line, monomials
from gf.syntax.trees.arithmetic import compile_condition, compile_expression, constant_value

if TYPE_CHECKING:
    from gf.syntax.rules import dots as ellipses
    from gf.syntax.rules import overlap
else:
    ellipses = lazy("gf.syntax.rules.dots")
    overlap = lazy("gf.syntax.rules.overlap")

_KEYWORDS = {"for": "_FOR", "in": "_IN", "if": "_IF", "and": "_AND", "or": "_OR", "not": "NOT"}
_FUNCTIONS = {"binomial": "binomial", "binom": "binomial", "min": "min", "max": "max", "abs": "abs"}
_FORMS = {
    "_AXIOM": "An axiom reads 'axiom (1)', 'axiom a(0, 0)' or 'axiom a() at 1'.",
    "_COUNT": "A count line reads 'count a, b' or 'count (k) if k == 0'.",
}
_PRODUCTION_FORM = "A production reads '(k) -> (k+1) (i)^(k-i) for i in 1..k if k >= 1', with the guard last."


def parse_rule(text: str, file: str | None = None) -> Rule:
    """The rule that a text describes. `file` names the text in error messages."""
    lines = list(joined(with_axiom(plain_token_lines(text, file)), _continues))
    reader = _RuleReader(declared(list(filter(is_mark_line, lines)), {*_KEYWORDS, *_FUNCTIONS, "mod"}))
    for tokens in (_classified(line) for line in lines if not is_mark_line(line)):
        tree = parse_tree(tokens, "rule_line", _FORMS.get(tokens[0].type, _PRODUCTION_FORM))
        reader.read(tree, tokens[0].location)
    return reader.finish(Location(1, 1, file))


def _continues(above: list[Token], line: list[Token]) -> bool:
    if line[0].value.lower() in ("axiom", "count") or any(token.type == "ARROW" for token in line):
        return False
    return line[0].value.lower() in ("for", "if", "and", "or") or above[-1].type in ("ARROW", "_COMMA", "SIGN", "_DOTS")


def _classified(tokens: list[Token]) -> list[Token]:
    """The tokens of a line, with its keywords and functions told from its names."""
    opening = tokens[0].value.lower()
    is_production = any(token.type == "ARROW" for token in tokens)
    if is_production:
        tokens = with_clauses(tokens)
    else:
        if opening not in ("axiom", "count"):
            remedy = (
                "Each line is 'axiom LABEL', 'LABEL -> CHILDREN', 'count NAMES' or 'mark t'. Comments start with #."
            )
            raise InputError("this line has no '->', and is no axiom or count line", remedy, tokens[0].location)
        tokens[0].type = "_" + opening.upper()
        while len(tokens) > 1 and tokens[1].value in (":", "=", ","):
            del tokens[1]
    followers = [*(token.value.lower() for token in tokens[1:]), ""]
    tokens = [token for token, after in zip(tokens, followers) if token.value != "," or after not in ("for", "if")]
    depth = 0
    in_clauses = False
    for index, token in enumerate(tokens):
        before = tokens[index - 1]
        depth += (token.type == "OPEN") - (token.type in ("_CLOSE", "_CLOSE_RANGE"))
        word = token.value.lower()
        if token.type == "NAME":
            if word.startswith("_") and before.type == "_CLOSE" and not token.spaced:
                remedy = "Put the name of a label before its bracket, as in b(k) for (k)_b."
                raise InputError("a subscript cannot follow a label", remedy, token.location)
            if word in _KEYWORDS:
                token.type = _KEYWORDS[word]
                in_clauses = True
            elif word == "mod" and (depth or in_clauses):
                token.type, token.value = "TIMES", "%"
            elif word == "at" and tokens[0].type == "_AXIOM" and before.type == "_CLOSE":
                token.type = "_AT"
            elif word in _FUNCTIONS and opens(tokens, index + 1) and (depth or in_clauses or before.type == "_POWER"):
                token.type = "FUNCTION"
        elif token.type == "_EQUALS" and index > 1 and tokens[index - 2].type == "_FOR":
            token.type = "_IN"
        elif token.type == "_EQUALS" and in_clauses:
            token.type, token.value = "COMPARE", "=="
        elif token.value in ("[", "{") and before.type == "_IN":
            _mark_interval(tokens, index)
        elif token.type == "OPEN" and in_clauses and depth == 1 and token.spaced:
            if before.type in ("NAME", "NUMBER", "_CLOSE"):
                remedy = "Children come before 'for' and 'if': give this one a line of its own. For a product, write *."
                raise InputError("this bracket could be a child or a factor", remedy, token.location)
        elif token.type == "_DOTS" and is_production and not in_clauses:
            token.type = "ELLIPSIS"
    return tokens


def _mark_interval(tokens: list[Token], opening: int) -> None:
    closing = closing_index(tokens, opening)
    if tokens[opening].value == "{" and not any(token.type == "_DOTS" for token in tokens[opening:closing]):
        remedy = "Write lo..hi for a range, or list the children one by one."
        raise InputError("a 'for' clause takes a range, not a set", remedy, tokens[opening].location)
    tokens[opening].type, tokens[closing].type = "_OPEN_RANGE", "_CLOSE_RANGE"


def _call(token: Token, arguments: tuple[Expression, ...]) -> Expression:
    function: Any = _FUNCTIONS[token.value.lower()]
    wanted = {"binomial": 2, "abs": 1}.get(function)
    if len(arguments) != wanted if wanted else len(arguments) < 2:
        example = "abs(k)" if wanted == 1 else f"{function}(k, 2)"
        cause = f"{function} is given {several(len(arguments), 'argument')}"
        raise InputError(cause, f"Write it as in {example}.", token.location)
    return Call(function, arguments)


def _describe(name: str) -> str:
    return f"the label '{name}'" if name else "the label without a name"


class _RuleBuilder(Builder):
    """Integer arithmetic in the variables of `scope`. With no scope, any name is a variable."""

    def __init__(self, scope: list[str] | None, marks: Collection[str] = ()) -> None:
        super().__init__(_call)
        self.scope, self.marks = scope, marks

    def name(self, token: Token) -> Expression:
        if self.scope is None or token.value in self.scope:
            return Name(token.value)
        if token.value in self.marks:
            cause = f"the mark {token.value} stands outside a weight"
            raise InputError(cause, f"Put it after a child, as in (k+1)^{token.value}.", token.location)
        if all(letter in self.scope for letter in token.value):
            remedy = f"For a product, write {'*'.join(token.value)}."
        elif self.scope:
            remedy = f"Use {', '.join(self.scope)}, or add a 'for' clause. Functions are binomial, min, max and abs."
        else:
            remedy = "Write a number. Variables come from the head of a line and from its 'for' clauses."
        remedy += f" For a mark, add the line 'mark {token.value}'." * (len(token.value) == 1)
        raise InputError(f"the variable '{token.value}' is not defined here", remedy, token.location)

    def check_division(self, sign: Token) -> None:
        if sign.value == "/":
            raise InputError("a rule has only integers, so no '/'", "Write //, which rounds down.", sign.location)

    def checked(self, node: Node) -> Expression:
        """An expression whose constant parts can be worked out."""
        expression = self.expression(node)
        compile_expression(expression, self.scope or (), first_token(node).location)
        return expression

    def guard(self, node: Node | None) -> Condition | None:
        if node is None:
            return None
        condition = self.condition(node)
        compile_condition(condition, self.scope or (), first_token(node).location)
        return condition


def _constant(node: Node) -> int:
    return constant_value(_RuleBuilder([]).expression(node), first_token(node).location)


def _check_level(level: int, least: int, what: str, location: Location) -> int:
    if level < least:
        raise InputError(f"{what} must be at least {least}", f"Write a whole number from {least} up.", location)
    if level > limits.LEVEL:
        raise LimitError(f"{what} is beyond the limit of {limits.LEVEL:,} levels", "Use a smaller one.", location)
    return level


class _RuleReader:
    """Collects the lines of a rule, and checks them against each other."""

    def __init__(self, marks: Mapping[str, Location]) -> None:
        self.marks = marks
        self.axioms: list[Axiom] = []
        self.productions: list[Production] = []
        self.count_lines: list[tuple[Any, Any]] = []
        self.arities: dict[str, tuple[int, Location]] = {}
        self.named_like_variables: list[Token] = []
        self.named_apart: list[Token] = []

    def read(self, tree: ParseTree, location: Location) -> None:
        if tree.data == "axioms":
            self.axioms.extend(self._axiom(*axiom.children) for axiom in tree.children)
        elif tree.data == "production":
            self.productions += self._productions(tree, location)
        else:
            *labels, guard = tree.children
            if guard is not None and len(labels) > 1:
                cause = "it is unclear which of these labels the guard is for"
                raise InputError(cause, "Give each label a count line of its own.", first_token(guard).location)
            self.count_lines.extend((label, guard) for label in labels)

    def finish(self, start: Location) -> Rule:
        if not self.axioms:
            raise InputError("the rule has no axiom", "Add a line that gives the root, such as 'axiom (1)'.", start)
        counted = tuple(self._counted(label, guard) for label, guard in self.count_lines)
        known = {line.head.name for line in self.productions} | {line.head.name for line in counted}
        for token in self.named_like_variables:
            if token.value not in known:
                cause = f"'{token.value}' is a variable of this line, but stands as the name of a label"
                remedy = "A multiplicity follows its child, as in (k+1)^k or (k+1)^(2*k). Otherwise rename the label."
                raise InputError(cause, remedy, token.location)
        for token in self.named_apart:
            if token.value not in known and "" in self.arities:
                cause = f"the word '{token.value}' is not understood, and no production has it as the name of a label"
                raise InputError(cause, f"Remove it, or write {token.value}(...) with no space.", token.location)
        weights = [child.exponents for line in self.productions for child in line.children if child.exponents]
        for place, (mark, location) in enumerate(self.marks.items()):
            if all(exponents[place] == Number(0) for exponents in weights):
                remedy = f"Give some child the weight {mark}, as in (k+1)^{mark}, or remove the mark."
                raise InputError(f"the mark {mark} occurs nowhere", remedy, location)
        rule = Rule(tuple(self.axioms), tuple(self.productions), counted, marks=tuple(self.marks))
        if any(isinstance(parameter, int) for line in rule.productions for parameter in line.head.parameters):
            overlap.refuse_overlaps(rule)
        return rule

    def _label(self, label: Any) -> tuple[str, list[Node]]:
        token, _, arguments = label.children
        name, arity = token.value if token else "", len(arguments.children)
        location = first_token(label).location
        if arity > limits.PARAMETERS:
            raise LimitError(
                f"a label has more than the limit of {limits.PARAMETERS} parameters", "Use fewer.", location
            )
        first_arity, first_location = self.arities.setdefault(name, (arity, location))
        if arity != first_arity:
            cause = f"{_describe(name)} has {several(arity, 'parameter')} here, but {first_arity}"
            remedy = "Give it the same number everywhere, or use two names."
            raise InputError(f"{cause} on line {first_location.line}", remedy, location)
        if len(self.arities) > limits.LABELS:
            cause = f"the rule has more than the limit of {limits.LABELS:,} label names"
            raise LimitError(cause, "Let a parameter tell labels apart, as in a(7) for a7().", location)
        return name, arguments.children

    def _axiom(self, label: Any, level: Any) -> Axiom:
        name, arguments = self._label(label)
        values = tuple(_constant(argument) for argument in arguments)
        if level is None:
            return Axiom(name, values)
        return Axiom(name, values, _check_level(_constant(level), 0, "an axiom's level", first_token(level).location))

    def _head(self, label: ParseTree) -> Head:
        name, arguments = self._label(label)
        parameters: list[str | int] = []
        for argument in arguments:
            location = first_token(argument).location
            expression = _RuleBuilder(None).expression(argument)
            if isinstance(expression, Name):
                if expression.name in parameters:
                    remedy = "Use two variables and a guard, as in '(h, k) -> ... if h == k'."
                    raise InputError(f"the head has the variable '{expression.name}' twice", remedy, location)
                parameters.append(expression.name)
            elif names_in(expression):
                remedy = "Use a variable and a guard: for (2k), write '(k) -> ... if k % 2 == 0'."
                raise InputError("each parameter of a head must be a variable or a number", remedy, location)
            else:
                parameters.append(constant_value(expression, location))
        return Head(name, tuple(parameters))

    def _productions(self, tree: Any, location: Location) -> list[Production]:
        """A line is one production, or several where it has dots."""
        label, arrow, children, clauses, guard = tree.children
        if label is None and not self.productions:
            raise InputError("this arrow has no head before it", _PRODUCTION_FORM, arrow.location)
        head = self.productions[-1].head if label is None else self._head(label)
        digits = re.search("[0-9]+", arrow.value)
        jump = _check_level(integer(digits[0]), 1, "a jump", arrow.location) if digits else 1
        scope = [parameter for parameter in head.parameters if isinstance(parameter, str)]
        builder = _RuleBuilder(scope, self.marks)
        loops: list[Loop] = []
        for variable, low, high in (clause.children for clause in clauses.children):
            if variable.value in scope:
                cause = f"the variable '{variable.value}' is already in use on this line"
                raise InputError(cause, "Give the 'for' clause a variable of its own.", variable.location)
            if len(loops) == limits.PARAMETERS:
                cause = f"a line has more than the limit of {limits.PARAMETERS} 'for' clauses"
                raise LimitError(cause, "Use fewer.", variable.location)
            loops.append(Loop(variable.value, builder.checked(low), builder.checked(high)))
            scope.append(variable.value)
        for name in sorted(self.marks.keys() & scope):
            raise InputError(f"{name} is a mark, and a variable of this line too", "Rename one of them.", location)
        made: list[Child] = []
        dots: dict[int, Location] = {}
        for child in children.children:
            if isinstance(child, Token):
                dots[len(made)] = child.location
            else:
                made += self._children(builder, *child.children)
        production = Production(head, tuple(made), jump, tuple(loops), builder.guard(guard), location)
        if not dots:
            return [production]
        if len(made) + len(dots) > len(children.children):
            raise InputError("a weight beside dots is a sum", "Write the run as a range, with 'for'.", location)
        return ellipses.without_dots(production, dots, list(self.marks))

    def _children(self, builder: _RuleBuilder, label: Any, power: Any) -> list[Child]:
        """One for each monomial of the weight."""
        name, arguments = self._label(label)
        if name in (builder.scope or ()) or name in self.marks:
            self.named_like_variables.append(label.children[0])
        elif name and label.children[1].spaced:
            self.named_apart.append(label.children[0])
        weight = Number(1) if power is None else _RuleBuilder([*(builder.scope or ()), *self.marks]).checked(power)
        values, location = tuple(map(builder.checked, arguments)), first_token(power or label).location
        return [Child(name, values, *monomial) for monomial in monomials(weight, list(self.marks), location)]

    def _counted(self, label: Any, guard: Any) -> Counted:
        token = first_token(label)
        name = token.value if token.type == "NAME" else ""
        if name not in self.arities:
            names = ", ".join(known or "(...)" for known in list(self.arities)[:12])
            cause = f"{_describe(name)} is counted, but is in no axiom or production"
            raise InputError(cause, f"The labels of this rule are {names}.", token.location)
        if isinstance(label, Token):
            head, scope = any_label(name, self.arities[name][0]), []
        else:
            head = self._head(label)
            scope = [parameter for parameter in head.parameters if isinstance(parameter, str)]
        return Counted(head, _RuleBuilder(scope, self.marks).guard(guard), token.location)
