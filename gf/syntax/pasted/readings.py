"""The ways in which a statement of an entry may be meant, the plainest first.

The readers refuse what is ambiguous, since a source has nothing to be checked against. An entry has its terms, so here
each reading is written out, to be tried on them. Only the first can show that a statement is false.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gf.syntax.grammar.tokens import quoted
from gf.syntax.pasted.statements import LABEL, Statement, equation_span, masked

# Words that say nothing about the mathematics.
_IDLE = re.compile(
    r"(?i)^(?:\(?[0-9ivx]{1,3}\) (?=[\w(])|(?:also|thus|hence|so|or|and|then|therefore|equivalently|alternatively"
    r"|explicitly|another|a|an|the|closed[- ]form|explicit|binet(?:'s)?|formula|form"
    r"|asymptotic(?:s|ally)?|[dp]-finite with|with"
    r"|conjecture[sd]?(?: [0-9])?|empirical(?:ly)?|apparently|it (?:appears|seems) that|we have|linear|recurrence)"
    r"\b(?! ?[(\[])[ ,:]*)+"
    r"|,? (?:\(?for all n in Z\)?|(?:as|for) n ?-+> ?(?:oo|inf\w*))(?=$|,)|[,;]? \(?(?:cf\.|see) A[0-9]{6}\)?$"
    r"| \((?:conjectured?|empirical)\)"
)
_LEADING_WORDS = re.compile(r"(?:[:,]|\b(?:is|that|have|then|by|gives|satisf\w+))\s+")
_TRAILING_WORDS = re.compile(r"[,;:]|\.\s|\s(?=(?:where|with|for|if|when|and|or|is|are|which|the|at|in)\s)|\s(?=[(\[])")
_DANGLING = re.compile(r"(?:,|\b(?:where|with|and)) +\w+(?:\(\0*\))?$")
_QUALIFIER = re.compile(r"\s*(?:\([^()]*\)|(?:for|of|with)\b[^:=]*?)\s*(?::|\bis\b|(?==)|(?=satisf))")
_WORD = re.compile(r"[A-Za-z]{2,}(?![\w(\[])|^[\[(][A-Z][a-z]+")
_LIMITING = re.compile(r"(?i)\b(?:except|unless|until|only|up to|approx\w*|first|not)\b|<|[0-9]\.\.[0-9]")
# Words without which a formula is another one: before it, between a label and its series, and after it.
_DENYING = re.compile(r"(?i)\b(?:not (?:true|the case|hold)|false|wrong|incorrect|dirichlet|logarithmic)\b")
_OF_ANOTHER = re.compile(
    r"(?i)\b(?:partial (?:sums|products)|differences|bisection|transform|convolution|reciprocals|squares|inverse)\b"
    r"(?!.*\bA[0-9]{6})[^:]*$"
)
_GOING_ON = re.compile(
    r"(?i)^(?:(?:and|then|all) )*(?:plus|minus|times|divided|multiplied|squared|cubed)\b|\b(?:otherwise|else)\b"
    r"|^\([^()]*\) ?[-+*/^] ?[\d(]|\b(?:is|are) (?:false|wrong|incorrect)\b"
)
# Words that can only introduce, explain or credit a formula: before it, between a label and its series, and after it.
_INTRODUCING = re.compile(
    r"(?i)(?:^|[:,.;]|\b(?:is|that|have|then|by|gives|satisf\w+|recurrence|recursion|relation|formula|identity|equation"
    r"|and|so|thus|hence|also|with|since|because|get|obtain|rational|algebraic|ordinary))(?: (?:the|its|an?))?\s*$"
)
_PLACING = re.compile(
    r"(?i)(?:[\W0-9]|\b(?:of|for|with|is|the|this|sequence|offset|[an]|continued fraction|conjectured?|empirical)\b)*"
)
_EXPLAINING = re.compile(
    r"$|\. |\W*(?:[A-Z0-9]|[a-z]\w*(?:\(.*?\))? ?[<>]?=|i\.e\.|(?:with|and) (?:[A-Za-z][0-9]?\b(?! [a-z]+ of)|the \w+ "
    r"(?:polynomial|number|function)|offset|initial)|(?:where|for|if|when|in|is|are|the|which|see|cf|starting|offset"
    r"|continued fraction|proved|conjectured|due to|from)\b)"
)
_EXPLAINED = r"(?<![A-Za-z_]){}(?:\([a-z, .]*\))? ?(?:is |are |denotes |being |the |:?=)([^,;]*)"
_BRACKET = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)(?:\^\w+|!)?"
_DIVISOR = re.compile(rf"/ ?((?:[0-9]+|{_BRACKET}|[a-z]!?)(?:[A-Za-z]{{0,9}}{_BRACKET}|[a-z](?![a-z(])(?:\^\w+|!)?)+)")
_SUM = re.compile(r"(?i:sum|prod(?:uct)?)_?\{[^{}]*\}(?:\^\{[^{}]*\})?(?! ?\^)")
_OF_PART = re.compile(
    r"(?i)(?:the )?(?:(?P<exponential>e)\.|o\.)?g\.f\.(?: for| of)?(?: the)? "
    r"(?:(?P<column>column k|k-th column)|row n|n-th row)"
    r"(?: ?>= ?[01])?(?::| is| =)"
)
_OWN_SERIES = re.compile(r"Sum_\{n ?>= ?[01]\} a\(n\) ?\* ?[xz]\^n(/n!)? ?=")
_CATALAN = "(1-sqrt(1-4*x))/(2*x)"
_LETTERS = {"C": "Catalan", "c": "Catalan", "F": "Fibonacci", "L": "Lucas", "B": "Bell", "M": "Motzkin", "P": "Pell"}
_ARRAYS = {"S2": "Stirling2", "S1": "Stirling1", "S": "Stirling2", "s": "Stirling1", "H": "HermiteH", "P": "LegendreP"}
_ARRAYS |= {"U": "ChebyshevU", "T": "ChebyshevT", "L": "LaguerreL", "c": "binomial"}
_SUBSTITUTIONS = (
    (r"\bI_?([01])\(", r"BesselI(\1, ", "I is read as BesselI"),
    (r"\bH_(?:n|\{n\})\(", "HermiteH(n, ", "H is read as HermiteH"),
    (r"\(d/dx\)", "d/dx ", "d/dx is read as applying to the next bracket"),
    (r"(?<=[=*(}])( ?)-1\^", r"\1(-1)^", "-1^k is read as (-1)^k"),
    (r"(?<![\w^])([0-9][a-z])!", r"(\1)!", "2n! is read as (2n)!"),
    (r"\^([0-9]+[a-z])\b", r"^(\1)", "x^2n is read as x^(2n)"),
    (r"\be\^([a-z]{3,}\([^()]*\))", r"exp(\1)", "e^f(x) is read as exp(f(x))"),
    (r"(_\{[^{};]*);", r"\1,", "what follows ; in a range is read as a condition"),
    (r"\b(?:Reverse|Revert)\(", "Series_Reversion(", "it is read as the reversion of a series"),
    (r"(?<=\([xz]\)) is the (?=(?:series )?reversion of)", " = ", "'is the' is read as ="),
    (r"\^(-?[13]/2)\b", r"^(\1)", "x^1/2 is read as x^(1/2)"),
    (
        r"(\b(?:where|with) \w+\(([a-z, ]+)\) ?=[^=]+?) ?= ?A[0-9]{6}\(\2\)(?=$|[,;]| (?:and|is|are) )",
        r"\1",
        "that a letter is also an entry is passed over",
    ),
)
_MOST_CUTS = 6


class Reading(NamedTuple):
    """`notes` say how it departs from the words. `may_define` is false where words that limit it are left out.

    `is_altered` says that words are left out which make it another claim, so that a fit shows nothing.
    `is_sure` says that those left out are of a kind that is known to be harmless, so that a proof covers the line.
    """

    text: str
    notes: tuple[str, ...] = ()
    may_define: bool = True
    is_whole: bool = True
    is_altered: bool = False
    is_sure: bool = True


def readings(statement: Statement) -> Iterator[Reading]:
    """
    >>> for reading in readings(Statement(1, "", "Also: a(n) = 1/2n", "terms")):
    ...     print(reading.text)
    a(n) = 1/2n
    a(n) = 1/(2n)
    a(n) = 1/2*n
    """
    seen = set()
    for reading in _shortened(statement):
        is_series = statement.kind == "series"
        bases: list[tuple[str, ...]] = [(reading.text,), *_named(reading.text, is_series, statement.body)]
        others = [
            (new, *said, note) for text, *said in bases for way in _REWRITINGS for new, note in way(text, is_series)
        ]
        for text, *note in [*bases, *others]:
            if text not in seen:
                seen.add(text)
                yield Reading(text, (*reading.notes, *note), *reading[2:])


def _shortened(statement: Statement) -> Iterator[Reading]:
    """As it stands, and then without the words before its formula, and without more and more of those after it."""
    text = _IDLE.sub("", statement.body).strip(" ,:")
    yield Reading(text)
    for start, passed, is_sure in _openings(statement, text):
        mask, (first, end) = masked(start), equation_span(statement.kind, start)
        cuts = [found.start() for found in _TRAILING_WORDS.finditer(mask, first + 1)]
        cuts = [cut for cut in cuts if cut >= end or _WORD.search(start[cut:].strip().partition(")")[0])]
        cuts = [cut for cut in cuts if cut >= end or not re.search(r"[-+*/^=~]$", start[:cut].rstrip())]
        cuts = [cut for cut in cuts if not _DANGLING.search(mask[:cut]) and not _is_claim(mask, cut)]
        for cut in [len(start), *reversed(cuts[:_MOST_CUTS])]:
            after = start[cut:].strip(" ,;.:")
            left_out = [words for words in (passed, after) if words]
            notes = tuple(f"{quoted(words)} is passed over" for words in left_out)
            is_limited = _LIMITING.search(" ".join(left_out)) or re.match(r"\W*(?:for|if|when)\b", start[cut:])
            is_of_another = not statement.is_name and _OF_ANOTHER.search(passed)
            is_altered = is_of_another or _DENYING.search(passed) or _GOING_ON.search(after)
            sure = is_sure and bool(_EXPLAINING.match(start[cut:].rstrip(" ,;.:")))
            yield Reading(start[:cut].rstrip(" ,;"), notes, not is_limited, not notes, bool(is_altered), sure)


def _is_claim(mask: str, cut: int) -> bool:
    """Whether a further equation starts here, which a verdict must not seem to cover."""
    return bool(re.match(r"\W*(?:and|or) [^,;]*=", mask[cut:])) and not re.search(r"\b(?:where|with)\b", mask[:cut])


def _openings(statement: Statement, text: str) -> Iterator[tuple[str, str, bool]]:
    """The text from each place where its formula may start, the words that are then left out, and if that is safe."""
    mask = masked(text)
    if statement.kind == "series" and (label := LABEL.search(mask)):
        qualifier = _QUALIFIER.match(mask, label.end())
        end = qualifier.end() if qualifier else label.end()
        passed = f"{text[: label.start()]} {text[label.end() : end]}".strip(" :,")
        is_sure = _INTRODUCING.search(text[: label.start()]) and _PLACING.fullmatch(text[label.end() : end])
        yield label[0] + " " * bool(qualifier) + text[end:], passed, bool(is_sure)
        return
    start, end = equation_span(statement.kind, text)
    sign = re.search("[=~]", mask[start:end])
    stop = start + (sign.start() if sign else 0)
    places = [found.end() for found in _LEADING_WORDS.finditer(mask, 0, stop)]
    places += [term.start() for term in re.finditer(r"(?<=[a-z]{2} )[aT]\(", mask[:stop])]
    if not _WORD.search(re.sub(r"(?i)\b(?:for|and|if|with|all)\b", "", mask[:stop])):
        yield text, "", True
    for place in sorted(set(places))[-3:]:
        yield text[place:], text[:place].strip(" :,"), bool(_INTRODUCING.search(text[:place]))


def _named(text: str, is_series: bool, whole: str) -> Iterator[tuple[str, str]]:
    """Letters that the text applies and does not define, unless the `whole` statement gives them another meaning."""

    def may_be(letter: str, known: str) -> bool:
        said = re.search(_EXPLAINED.format(letter), whole)
        return not said or bool(re.search(rf"(?i){known[:4]}|^\D*A[0-9]{{6}}", said[1]))

    defined = set(re.findall(r"(?<![A-Za-z_])(\w+)(?:\([a-z, ]*\))? ?:?=", text))
    if is_series:
        for name in sorted({*re.findall(r"(?<![A-Za-z])[cC](?![A-Za-z]|\([^()]*,)", text)} - defined):
            if may_be(name, "Catalan"):
                yield with_definition(text, f"{name}(x) = {_CATALAN}"), f"{name} is read as the Catalan series"
        return
    meant = {}

    def spelt(call: re.Match[str]) -> str:
        inside = masked(text[call.end() :] + ")").partition(")")[0]
        arity = masked(text[call.end() + 1 : call.end() + len(inside)]).count(",") + 1
        known = {1: _LETTERS, 2: _ARRAYS}.get(arity, {}).get(call[0])
        if call[0] in defined or not known or not may_be(call[0], known):
            return call[0]
        meant[call[0]] = known
        return known

    text = re.sub(r"(?<![A-Za-z_])[A-Za-z][12]?(?=\()", spelt, text)
    if meant:
        yield text, ", ".join(f"{name} is read as {known}" for name, known in meant.items())


def with_definition(text: str, definition: str) -> str:
    return text.rstrip(" .") + (", " if re.search(r"\bwhere\b", text) else ", where ") + definition


def _divisors(text: str, is_series: bool) -> Iterator[tuple[str, str]]:
    if _DIVISOR.search(text):
        yield _DIVISOR.sub(r"/(\1)", text), "all the factors after / are read as the divisor"
        first = re.compile(rf"/ ?(?:[0-9]+|{_BRACKET}|[a-z]!?)")
        narrow = _DIVISOR.sub(lambda found: first.sub(r"\g<0>*", found[0], count=1), text)
        yield narrow, "only the first factor after / is read as the divisor"


def _reaches(text: str, is_series: bool) -> Iterator[tuple[str, str]]:
    """A sum without brackets may end at the next sign, or take in all that follows."""
    for found in list(_SUM.finditer(text))[:3]:
        rest = text[found.end() :]
        mask = masked(rest)
        end = (
            stop.start() if (stop := re.search(r"(?<![\0(\[{])[)\]}]|[,;=]|\s(?:where|with|for|if)\s", mask)) else None
        )
        if sign := re.search(r"(?<=[\w)!\]}]) ?[-+]", mask[:end]):
            for cut, words in ((len(rest[:end]), "all that follows it"), (sign.start(), "only the next term")):
                inside = f"({found[0]} ({rest[:cut]}))"
                yield text[: found.start()] + inside + rest[cut:], f"{found[0]} is read as taking in {words}"


def _substitutions(text: str, is_series: bool) -> Iterator[tuple[str, str]]:
    for pattern, replacement, note in _SUBSTITUTIONS:
        if (new := re.sub(pattern, replacement, text)) != text:
            yield new, note


def _conventions(text: str, is_series: bool) -> Iterator[tuple[str, str]]:
    if re.search(r"(?i)stirling_?s?1", text):
        unsigned = re.sub(r"(?i)stirling_?s?1(?=[(\[])", "Cycles", text)
        yield with_definition(unsigned, "Cycles(u,v) = abs(Stirling1(u,v))"), "Stirling1 is read without its sign"
    if "[" in (plain := re.sub(r"\[[a-z]\^[^\]]*\]", "", text)) and "yperg" not in plain:
        inner = re.compile(r"(?<![A-Za-z])\[(?![a-z]\^)([^\[\]]*)\]")
        yield inner.sub(r"(\1)", text), "[ ] is read as ( )"
        yield inner.sub(r"floor(\1)", text), "[ ] is read as the floor"
    if not is_series and (calls := re.compile(r"\b(?:[Bb]inomial(?=\()|C(?=\((?:[^(),]|\([^()]*\))*,))")).search(text):
        for rule, words in (("0", "0"), ("if(v > u, binomial(u,v), binomial(u,u-v))", "symmetric")):
            defined = with_definition(calls.sub("Choose", text), f"Choose(u,v) = if(u < 0, {rule}, binomial(u,v))")
            yield defined, f"binomial(u,v) is read as {words} for u < 0"
    if "KummerU(" in text:
        series = "KummerU(u,v,w) = w^(-u)*hypergeom([u,1+u-v],[],-1/w)"
        yield with_definition(text, series), "KummerU is read as its series, which must end"
    if re.search(r"\bphi\b(?! ?[(=])", text) and not re.search(r"\bphi (?:=|is)", text):
        yield with_definition(text, "phi = (1+sqrt(5))/2"), "phi is read as the golden ratio"
    if re.search(r"\blog_2\(", text):
        yield with_definition(text.replace("log_2(", "Dual("), "Dual(u) = log(u)/log(2)"), "log_2 has the base 2"
    if is_series and (label := re.match(r"(?i)expansion of\b(?! *(?:the )?(?:[eo]\.)?g\.f)", text)):
        yield f"G.f.: {text[label.end() :]}", "it is read as an ordinary series"
        yield f"E.g.f.: {text[label.end() :]}", "it is read as an exponential series"


def _coefficients(text: str, is_series: bool) -> Iterator[tuple[str, str]]:
    """The series of the columns or rows of a table, and the entry's own series as a sum."""
    if found := _OF_PART.match(text):
        index, rest = "n" if found["column"] else "k", text[found.end() :]
        end = pause.start() if (pause := re.search(r"[,;]|\s(?:where|with|for)\s", masked(rest))) else len(rest)
        variable = "z" if "z" in rest and "x" not in rest.replace("exp", "") else "x"
        coefficient = f"{f'{index}!*' * bool(found['exponential'])}[{variable}^{index}] ({rest[:end]})"
        yield f"T(n,k) = {coefficient}{rest[end:]}", "it is read as a formula for T(n,k)"
    if found := _OWN_SERIES.match(text):
        yield f"{'E.g' if found[1] else 'G'}.f.: {text[found.end() :]}", "it is read as a generating function"
    if found := re.search(
        r"(?:the )?coefficient of ((?:\*?[xyz]\^(?:n|\([^()]*\)))+) in(?: the expansion of)? ([^,;]*)", text
    ):
        yield f"{text[: found.start()]}[{found[1]}] ({found[2]}){text[found.end() :]}", "it is read as a coefficient"
    if found := re.search(r"(?:the )?central coefficient of (\([^()]*x\^2[^()]*\)\^n)", text):
        yield text.replace(found[0], f"[x^n] {found[1]}"), "it is read as the coefficient of x^n"
    if found := re.search(r",? (?:where|with) ([A-Za-z]) ?(?:=|is) ?(A[0-9]{6})$", text):
        yield re.sub(rf"\b{found[1]}(?=\()", found[2], text[: found.start()]), f"{found[1]} is {found[2]}"
    if is_series and re.search(r"\by\b", text) and not re.search("=|t\\b", text.replace("sqrt", "")):
        yield re.sub(r"\by\b", "(t*x)", text), "its terms are read by antidiagonals"
    if re.match(r"T ?\(", text) and (endless := re.compile(r"(?i)(sum_\{ ?[ijm]) ?>= ?([01])\}")).search(text):
        yield endless.sub(r"\1=\2..n+1}", text), "its sum is taken to end with the row"
    if "T(" in text and re.search(r"\bx\^k", text) and "[x" not in text:
        yield with_definition(text, "x = 101"), "it is tried at x = 101"


_REWRITINGS: tuple[Callable[[str, bool], Iterator[tuple[str, str]]], ...] = (
    _divisors,
    _reaches,
    _conventions,
    _substitutions,
    _coefficients,
)
