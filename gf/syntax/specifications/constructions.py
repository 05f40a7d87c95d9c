"""The right side of a rule, from its tokens."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Mapping
from itertools import pairwise

from gf import limits
from gf.errors import InputError, LimitError
from gf.problems.grammar import Atom, Cards, Collection, Construction, Kind, Mark, Neutral, Reference, Tuples, Union
from gf.syntax.grammar.tokens import Token, depth_change, integer, quoted
from gf.syntax.printing.latex import GREEK
from gf.syntax.specifications.cards import cards_of
from gf.syntax.specifications.layout import BULLET, STAR, class_name

KINDS: dict[str, Kind] = {
    **{"seq": "SEQ", "sequence": "SEQ", "set": "SET", "mset": "MSET", "multiset": "MSET"},
    **{"pset": "PSET", "powerset": "PSET", "cyc": "CYC", "cycle": "CYC", "dih": "DIH"},
}
_COLLECTION = re.compile(rf"(?i)({'|'.join(KINDS)})(_.*|\d+|odd|even)?")
_RUN = re.compile(r"([a-z]?)([A-Z]+?)((?:SEQ|[MP]?SET|CYC|DIH)(?:_.*|\d+)?)?")
_ATOM = re.compile(r"Z(?:_?\d+|_[a-z]+)?")
_FORM = "A grammar has +, *, powers, Z, 1, SEQ, SET, MSET, PSET, CYC and DIH."
_REMEDIES = {
    "-": "Objects cannot be subtracted. To leave out the empty collection, write SET(Z, card >= 1).",
    "/": "For 1/(1 - A) write SEQ(A), and for an unordered pair SET(A, card = 2).",
    **dict.fromkeys("∪|", "Write + for a disjoint union."),
}


class Reader:
    """`classes` have rules, and `kinds` are read as others. `substitute(A, B, token)` stands for Subst(A, B)."""

    def __init__(
        self,
        classes: Container[str],
        kinds: Mapping[Kind, Kind],
        substitute: Callable[[Construction, Construction, Token], Construction],
    ) -> None:
        self.classes, self.kinds, self.substitute = classes, kinds, substitute
        self.tokens: list[Token] = []  # Those that are left, from the last.

    def construction(self, tokens: list[Token], before: Token) -> Construction:
        self._require_atoms(tokens)
        self.tokens, self.last = [part for token in tokens for part in self._split(token)][::-1], before
        node = self._sum()
        if self.tokens:
            raise self._unexpected()
        return node

    def _require_atoms(self, tokens: list[Token]) -> None:
        """Refuses what looks like an atom, but is as likely a product sign, a pointing or a pasted power."""
        for pair in pairwise(tokens):
            if pair[0].type in ("NAME", "NUMBER", "_CLOSE") and pair[1].type in ("NAME", "OPEN"):
                for token in (token for token in pair if token.value == BULLET and "x" not in [t.value for t in pair]):
                    cause = f"this {BULLET} is ambiguous: it may be an atom, a product or a pointing"
                    raise InputError(cause, "Write Z for an atom, and * for a product.", token.location)
        words = {token.value: token for token in tokens}
        for word, token in words.items():
            if re.fullmatch("Z[2-9]", word) and word not in self.classes and words.keys().isdisjoint(("Z0", "Z1")):
                cause = f"{word} is ambiguous: it may be a power of Z, or another atom"
                raise InputError(cause, f"Write Z^{word[1]}, or Z_{word[1]}.", token.location)

    def _split(self, token: Token) -> list[Token]:
        """uZ, ZTT and ZSEQ are products."""
        word = token.value
        is_known = word in self.classes or _COLLECTION.fullmatch(word)
        if token.type != "NAME" or is_known or not (found := _RUN.fullmatch(word)):
            return [token]
        if _ATOM.fullmatch(word) or any(letter != "Z" and letter not in self.classes for letter in found[2]):
            return [token]
        letters = [token.part("NAME", letter, i) for i, letter in enumerate(found[1] + found[2])]
        return letters + ([token.part("NAME", found[3], len(letters))] if found[3] else [])

    def _next_is(self, *values: str) -> bool:
        return bool(self.tokens) and self.tokens[-1].value in values

    def _take(self) -> Token:
        if not self.tokens:
            raise InputError(f"a construction is missing after {quoted(self.last.value)}", _FORM, self.last.location)
        self.last = self.tokens.pop()
        return self.last

    def _skip(self, *values: str) -> bool:
        return self._next_is(*values) and bool(self._take())

    def _unexpected(self) -> InputError:
        token = self.tokens[-1]
        cause = f"{quoted(token.value)} has no meaning here in a grammar"
        return InputError(cause, _REMEDIES.get(token.value, _FORM), token.location)

    def _sum(self) -> Construction:
        parts = [self._product()]
        while self._skip("+"):
            parts.append(self._product())
        return parts[0] if len(parts) == 1 else Union(tuple(parts))

    def _product(self) -> Construction:
        parts = [self._power()]
        while self._skip("*", STAR) or self._skip_cross() or self.tokens and self.tokens[-1].type in ("NAME", "OPEN"):
            parts.append(self._power())
        return parts[0] if len(parts) == 1 else Tuples(tuple(parts))

    def _skip_cross(self) -> bool:
        """The x in A x B."""
        ahead = self.tokens[-2:]
        is_between = len(ahead) == 2 and all(t.spaced for t in ahead) and ahead[0].type in ("NAME", "OPEN", "NUMBER")
        return is_between and "x" not in self.classes and self._skip("x")

    def _power(self) -> Construction:
        base = self._factor()
        if not (self.tokens and self.tokens[-1].type == "_POWER"):
            return base
        caret = self._take()
        exponent = re.sub("[{}()]", "", self._bracketed() if self._next_is("{", "(") else self._take().value)
        if exponent in ("*", STAR):
            return Collection("SEQ", base, Cards(start=0), caret.location)
        if not exponent.isdecimal():
            remedy = "Pointing and the boxed product are not read. For a sequence, write SEQ(A)."
            raise InputError("an exponent in a grammar is a whole number", remedy, caret.location)
        if integer(exponent) > limits.EXPONENT:
            raise LimitError(f"the exponent is beyond the limit of {limits.EXPONENT:,}", None, caret.location)
        return Collection("SEQ", base, Cards((integer(exponent),)), caret.location)

    def _bracketed(self) -> str:
        """The text of the bracket that comes next."""
        taken, depth = [self._text()], 1
        while depth:
            taken.append(self._text())
            depth += depth_change(self.last)
        return "".join(taken)

    def _text(self) -> str:
        """That of the next token. Two numbers do not run together."""
        before, token = self.last, self._take()
        return " " * (before.type == token.type == "NUMBER") + token.value

    def _factor(self) -> Construction:
        if self.tokens and self.tokens[-1].type not in ("NUMBER", "OPEN", "NAME"):
            raise self._unexpected()
        token = self._take()
        if token.type == "NUMBER":
            return Neutral(integer(token.value))
        if token.type == "OPEN":
            node = self._sum()
            self._close()
            return node
        if token.value in ("Union", "Prod", "Subst") and self._skip("("):
            return self._maple(token)
        found = _COLLECTION.fullmatch(token.value)
        if found and (token.value not in self.classes or self._next_is("(")):
            kind = KINDS[found[1].lower()]
            return self._collection(self.kinds.get(kind, kind), found[2] or "", token)
        return self._named(token)

    def _close(self) -> None:
        if self.tokens[-1].type != "_CLOSE":
            raise self._unexpected()
        self._take()

    def _maple(self, token: Token) -> Construction:
        parts = [self._sum()]
        while self._skip(","):
            parts.append(self._sum())
        self._close()
        if token.value != "Subst":
            return parts[0] if len(parts) == 1 else (Union if token.value == "Union" else Tuples)(tuple(parts))
        if len(parts) != 2:
            raise InputError("Subst takes two classes", "Subst(A, B) puts A for the atoms of B.", token.location)
        return self.substitute(parts[0], parts[1], token)

    def _collection(self, kind: Kind, subscript: str, token: Token) -> Construction:
        if subscript == "_" and self._next_is("{") or self._next_is("_"):
            self._skip("_")
            subscript = self._bracketed() if self._next_is("{") else ""
        else:
            while self.tokens and (self.tokens[-1].type in ("COMPARE", "NUMBER", "_DOTS") or self._next_is("=")):
                is_apart = subscript[-1:].isdigit() and self.tokens[-1].type == "NUMBER"
                subscript += " " * is_apart + self._take().value
        if not self._skip("(", "[", "{"):
            raise InputError(f"{kind} needs its parts in brackets", f"Write {kind}(A).", token.location)
        part, conditions = self._sum(), ""
        if self._skip(","):
            while self.tokens[-1].type != "_CLOSE":
                conditions += self._bracketed() if self.tokens[-1].type == "OPEN" else self._text()
        self._close()
        cards = cards_of(kind, subscript.lstrip("_").replace(", ", ","), conditions, token.location)
        return Collection(kind, part, cards, token.location)

    def _named(self, token: Token) -> Construction:
        spelt = [token]
        if [t.type for t in self.tokens[-3:]] == ["_CLOSE", "NUMBER", "OPEN"] and not self._next_is("("):
            spelt += [self._take() for _ in range(3 * (token.value[-1] == "_" or self._next_is("[")))]
        while self._next_is("'"):
            spelt.append(self._take())
        name = "Z" if token.value == BULLET else class_name(spelt) or token.value
        is_mark = name[0].islower() and (re.fullmatch(r"[^\W\d_](?:_?\d+|_[a-z])?", name) or GREEK.fullmatch(name))
        is_called = self._next_is("(") and not self.tokens[-1].spaced
        if name in self.classes:
            if is_called:
                remedy = f"For a product write {name}*(...), and for a substitution Subst(A, {name})."
                raise InputError(f"the class {name} takes no argument", remedy, token.location)
            return Reference(name)
        if name == "Atom" or _ATOM.fullmatch(name):
            return Atom("Z" if name == "Atom" else name)
        if name in ("Epsilon", "E") and not is_called:
            return Neutral()
        if name in ("o", "Theta", "Θ"):
            raise InputError(f"{quoted(name)} is not read as a substitution or a pointing", _FORM, token.location)
        if is_mark:
            return Mark(name)
        if is_called:
            raise InputError(f"{quoted(name)} is not a construction", _FORM, token.location)
        remedy = f"Add a rule such as {name} = Z. A mark is one small letter."
        raise InputError(f"the class {quoted(name)} has no rule", remedy, token.location)
