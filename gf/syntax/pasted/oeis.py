"""The words around a formula in the OEIS: how its line opens, its remarks, and its credits.

Words that are understood are overwritten with spaces, so that the mathematics keeps its columns. Any others stay, and
the reader of formulas refuses them. Where words that could matter are passed over, a note says so.
"""

from __future__ import annotations

import re
from itertools import islice

from gf.errors import InputError, Location
from gf.syntax.grammar.tokens import plain_lines, quoted
from gf.syntax.pasted.fractions import with_levels
from gf.syntax.pasted.glossary import NAMING, named_definitions, standard_definitions, with_ramanujans_names
from gf.syntax.pasted.programs import read_program
from gf.syntax.pasted.wording import Wording

_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_DATE = rf"{_MONTH} {{1,3}}(?:[0-9]{{1,2}}(?:-[0-9]{{1,2}})?,? {{1,3}})?[0-9]{{4}}"
_USER = r"_[^\W\d_][^_\n+*/^=<>]{1,60}_"
_CREDIT_WORDS = (
    "and|by|from|in|his|her|the|after|to|via|on|a|an|et|al|van|von|der|den|de|del|da|di|dos|du|la|le|dissertation|thesis|"
    "corrected|edited|simplified|adapted|checked|proposed|added|conjectured|proved|verified|confirmed|modified|amended|"
    "rewritten|rewrote|updated|typo|fixed|used for computations|formula|offset|new|g\\.f|e\\.g\\.f|G\\.f|E\\.g\\.f"
)
_CREDIT_PART = re.compile(
    rf"(?P<sure>{_USER}|{_DATE}|(?:19|20)[0-9]{{2}} (?:dissertation|thesis))"
    r"|\([\w.+-]{1,40}(?:\(AT\)|@)[\w.-]{1,40}\)"
    rf"|(?:{_CREDIT_WORDS})\b|(?P<name>(?![a-z])[^\W\d_](?:[^\W\d_]|['’-](?=[^\W\d_]{{2}}))*+)|[\s,.;:&]++"
    r"|(?<=\. )- "
)
_DASH = re.compile(r"(?<![^\s.])--?(?= ?[^\W\d])")
_ASIDE = re.compile(r"\[([^\[\]]{4,300})\]|\(((?:[^()]|\([^()]{0,60}\)){4,300})\)")
_BLOCK_START = re.compile(r"\s*(?:Conjectures? )?(?:[Ff]rom|Contribution from) (.{4,200}?):? ?\(Start\):?")
_BLOCK_END = re.compile(r"\((?i:end)\)(?=[\s.]*$| -| \[)")
_FIELD = re.compile(r"\A\s*(?:%[FNCe] +)?(?:A[0-9]{6}:? +(?=[A-Z]))?")

_GF = r"(?:g\. ?f\b\.?|gf\b\.?|generating function)"
_HEDGE = r"(?:empirical(?:ly)?|conjectur(?:e|ed|al|ally)|apparently)"
_KIND = (
    rf"(?:(?:the|an?) )?(?:{_HEDGE} )?(?:(?P<exponential>e\.? ?|exponential )|o\.? ?|ordinary "
    rf"|(?P<other>[ld]\. ?|dirichlet |logarithmic |bivariate ))?{_GF}(?! *\( *[a-z] *\))"
)
_OPENING = re.compile(
    rf"\s*(?:{_HEDGE}[:,]? +)?(?:(?P<expansion>(?:(?:power |taylor )?series )?expansion of\b:?) *)?(?P<kind>{_KIND})?"
    rf"(?: *\({_HEDGE}\))?(?: *(?:is given by|is\b|equals\b|(?:appears|seems) to be|{_HEDGE}))?(?: *:?=| *:)?",
    re.IGNORECASE,
)
_POWERS = re.compile(r",? in powers of ([a-z])\b(?! ?[\^=(/*])")
_REVERSION = re.compile(r"(?:the )?(?:series[ _])?reversion of\b", re.IGNORECASE)
_VERB = re.compile(
    r"\b(?:(?:also )?satisf(?:ies|ying)|such that|(?:is )?(?:the|a) (?:power series )?(?:solution|root) (?:of|to))\b"
    r"(?: the(?: \w+){0,2} (?:equations?|relations?|identity|identities|formulas?)\b\.?)?(?: ?:)?"
)
_ALIAS = re.compile(r"\s*(?:[a-z] ?(=\s?A)\([a-z]\)|(A\([a-z]\) ?=) ?[a-z]),? (?=satisf)(?!.*\bA\b)")
_PRIME_EXPLAINED = re.compile(r"(?<=where )(\w)['’]\(([a-z])\) = d/d\2 \1\(\2\)(?=[ .]*$)")
_DEFINITIONS = re.compile(r"\b(?:where|with)\b")
_FROM_ZERO = r"(?:(?:>=|≥|\\geq?(?:slant)?) ?[01] ?\}|= ?[01](?:\.\.(?:oo|inf\w*) ?\}|\}\^\{?(?:\\infty|∞)\}?))"
_TERM = r"[A-Za-z](?:\((?P=n)\)|_(?P=n)|_\{(?P=n)\})"
_POWER = r"[a-z]\^(?:(?P=n)|\{(?P=n)\})"
_TIMES = r" ?(?:\*|\\,|\\cdot)? ?"
_OWN_SERIES = (
    rf"(?:[Ss]um|\\sum(?:\\limits)?|∑)_?\{{ ?(?P<n>[a-z]) ?{_FROM_ZERO} ?(?:{_TERM}{_TIMES}{_POWER}(?: ?/ ?(?P=n)!)?"
    rf"|{_TERM}{_TIMES}\\frac\{{{_POWER}\}}\{{(?P=n)!\}}|\\frac\{{{_TERM}\}}\{{(?P=n)!\}}{_TIMES}{_POWER})"
)
_OWN_SERIES_FIRST = re.compile(rf"(?:[\s$]|\\\[|\\begin\{{\w+\*?\}})*+(?P<side>{_OWN_SERIES} *=)")
_OWN_SERIES_LATER = re.compile(rf"(?P<side>= *{_OWN_SERIES})(?= *(?:[=,.;]|$|where|satisf))")

_ENTRY = r"A[0-9]{6}\b"
_CLAUSE_END = r"(?= *(?:[.;] *$|$|[.;,]? and [^\W\d]\w*(?:\([\w, ]*\))? ?:?=|[;,] [^\W\d]\w*(?:\([\w, ]*\))? ?:?=))"
_ARITHMETIC = r"\b(?:plus|minus|times|divided|multiplied|squared|cubed|shifted|without|except)\b"
_PROSE = rf"(?:{_ENTRY}|(?!{_ARITHMETIC})[^\W\d_]|[ ,.'()-]){{1,120}}?"
# Comments on a definition that is complete without them.
_COMMENTS = re.compile(
    rf"(?<=[\w)\]])(?:,? +|(?==))"
    rf"(?:(?:is|being|=) (?:the |an? )?(?:(?:[oe]\.)?{_GF}|[A-Z][a-z]{{2,}}(?:'s)? [a-z]{{2}})"
    rf"{_PROSE}{_CLAUSE_END}"
    rf"|(?:that is|i\.e\.),? (?:where )?\w+(?:\(\w\))? is {_PROSE}{_CLAUSE_END}"
    rf"|= ?{_ENTRY}{_CLAUSE_END}|(?:of |\((?:[Ss]ee |[Cc]f\. )?)(?={_ENTRY}){_PROSE}{_CLAUSE_END})",
    re.MULTILINE,
)
_INTRODUCTION = re.compile(rf"(?<=where )(\w)(?:\(\w\))? is the (?:[oe]\.)?{_GF}{_PROSE}:(?= \1(?:\(\w\))? ?=)")
_NUMBERING = re.compile(r"(?:(?<=[:;,.\n])|(?<=satisfies)) *\([1-9]\) (?=[\w(])")
_TITLE = re.compile(r"(?:(?<=with )|(?<=where )|(?<=and ))the(?: [A-Za-z][a-z.]{2,20}){1,4}(?= \w+(?:\(\w\))? ?:?=)")
_REMARKS = re.compile(
    rf"\({_HEDGE}\)|\((?:(?:with|for|if|assuming) )?(?:an |the )?offset (?:is |of |= ?)?-?[0-9]+\)"
    rf"|(?<=[ ,])[(\[]?(?:[Ss]ee|[Cc]f\.) {_ENTRY}(?:(?:,| and) {_ENTRY})*[)\]]?"
    r"|(?<= )\((?:see|cf\.|obtained|derived|proved|found|due to|computed|follows) "
    r"(?:[^()]|\([^()]*\)){1,200}\)(?=[ .]*$)"
    r"|(?<= )for \|[a-z]\| ?< ?[0-9/]+(?=[ .]*$)"
    r"|\((?:a |recursively defined )?continued fraction[\w ,'-]{0,50}\)|, a continued fraction\b",
    re.IGNORECASE,
)
_NEXT_STATEMENT = re.compile(
    rf"(?:[.;] +|\n *|, (?=[eo]\.g\.f|a special case of ))"
    rf"((?:{_HEDGE}:? )?(?:a\(n(?: ?\+ ?[0-9])?\) ?[=~]|(?:[oeld]\.)?g\.f\.:|recurrence|d-finite"
    r"|a special case of |note that the g\.f\. of "
    r"|(?:also,? )?(?:the )?number of |(?:euler|binomial|invert) transform of |(?<=\. )(?:see|cf\.) )[\s\S]*)",
    re.IGNORECASE,
)

_CONJUGATE = re.compile(r"\\(?:bar|overline) ?\{?([a-z])\b")
_CONJUGATE_DEFINED = re.compile(r"\\(?:bar|overline) ?\{?([a-z])\}? ?:?= ?(?:1/\1|\1\^\{-1\})(?=[\s$]*(?:[,.]|$|and))")


def without_credits(text: str) -> str:
    """The text in plain signs, with spaces for comments, signatures, dates, (Start), (End) and the name of a field.

    >>> without_credits("1/(1-x). - _N. N._, Jan 01 2020").rstrip()
    '1/(1-x).'
    """
    text = "\n".join(_uncredited(line) for _, line in plain_lines(text))
    return _FIELD.sub(lambda match: re.sub(r"\S", " ", match[0]), text)


def _uncredited(line: str) -> str:
    if (block := _BLOCK_START.match(line)) and _is_credit(block[1]):
        line = " " * block.end() + line[block.end() :]
    head, tail = line[:-600], line[-600:]  # Credits are short, and stand last.
    tail = _BLOCK_END.sub("     ", tail)
    tail = _ASIDE.sub(lambda aside: " " * len(aside[0]) if _is_credit(aside[1] or aside[2]) else aside[0], tail)
    for dash in reversed(list(_DASH.finditer(tail))):
        if _is_credit(tail[dash.end() :], tail[: dash.start()].rstrip().endswith(".")):
            tail = tail[: dash.start()]
    return head + tail


def _is_credit(text: str, follows_sentence: bool = False) -> bool:
    """Whether it is only names, dates and the words that join them."""
    position, is_sure, names = 0, False, []
    while position < len(text):
        if not (part := _CREDIT_PART.match(text, position)):
            return False
        is_sure = is_sure or bool(part["sure"])
        names += [part["name"]] if part["name"] else []
        position = part.end()
    # A lone capital could be an unknown, as in '- B - _N. N._'; an initial has its full stop.
    is_named = len(names) > 1 and len(names[-1]) > 2
    return is_sure or (is_named and (follows_sentence or text.startswith("From ")))


def _opening(text: str) -> re.Match[str] | None:
    match = _OPENING.match(text)
    return match if match and (match["expansion"] or match["kind"]) else None


def read_wording(text: str, file: str | None) -> Wording:
    """The mathematics in a text, and what the words around it say."""
    wording = Wording(without_credits(text))
    if opening := _opening(wording.text):
        if opening["other"]:
            cause = f"{quoted(opening['kind'])} is neither an ordinary nor an exponential series in one variable"
            raise InputError(cause, "Give a line that opens with G.f. or E.g.f.", _place(wording.text, opening, file))
        wording.is_line, wording.exponential = True, bool(opening["exponential"])
        wording.is_unspecified = not opening["kind"]
        wording.blank(0, opening.end())
        _read_line(wording)
    else:
        read_program(wording)
    if "/" in text and ("..." in text or "…" in text) and (continued := with_levels(wording.text)):
        wording.text = continued[0]
        wording.notes.append(continued[1])
    _read_own_series(wording)
    _read_bars(wording)
    wording.glossary += standard_definitions(wording.text)
    wording.text = _VERB.sub(lambda verb: "satisfies".ljust(len(verb[0])), wording.text)
    wording.text = _REVERSION.sub(lambda words: "reversion_of".ljust(len(words[0])), wording.text)
    if definitions := _DEFINITIONS.search(wording.text):
        _read_definitions(wording, definitions.start())
    return wording


def _read_line(wording: Wording) -> None:
    wording.pass_over(_NEXT_STATEMENT, group=1)
    wording.pass_over(_REMARKS)
    wording.pass_over(_NUMBERING)
    wording.text = re.sub(r"\A\s*:", lambda colon: colon[0].replace(":", " "), wording.text)
    if powers := _POWERS.search(wording.text):
        wording.variable = powers[1]
        wording.blank(*powers.span())
    if alias := _ALIAS.match(wording.text):  # As in 'y = A(x) satisfies'.
        wording.blank(*alias.span(1 if alias[1] else 2))


def _read_own_series(wording: Wording) -> None:
    """The side 'Sum_{n>=0} a(n)*x^n' of an equation only says which series is meant."""
    head = _DEFINITIONS.split(wording.text, maxsplit=1)[0]
    if own := _OWN_SERIES_LATER.search(head) or _OWN_SERIES_FIRST.match(head):
        is_exponential = "!" in own["side"]
        is_wanted = wording.is_line or head.count("=") - own["side"].count("=") <= 1
        if is_exponential == wording.exponential or (is_exponential and is_wanted):
            wording.exponential = is_exponential
            wording.blank(*own.span("side"))


def _read_bars(wording: Wording) -> None:
    """Papers on the kernel method write a bar over a variable for its reciprocal."""
    wording.barred = set(_CONJUGATE.findall(wording.text))
    wording.notes += [f"{letter} with a bar is read as 1/{letter}" for letter in sorted(wording.barred)]
    wording.text = _CONJUGATE_DEFINED.sub(lambda definition: " " * len(definition[0]), wording.text)


def _read_definitions(wording: Wording, start: int) -> None:
    for naming in list(islice(NAMING.finditer(wording.text, start), 6)):
        wording.glossary += [
            entry for entry in named_definitions(naming, wording.text) if entry not in wording.glossary
        ]
        wording.text = with_ramanujans_names(wording.text) if naming["ramanujan"] else wording.text
        wording.blank(*naming.span(), "where")
    wording.pass_over(_PRIME_EXPLAINED)
    wording.pass_over(_INTRODUCTION)
    wording.text = _TITLE.sub(lambda title: " " * len(title[0]), wording.text)
    if sign := re.search("=", wording.text[start:]):
        wording.pass_over(_COMMENTS, start + sign.end())


def _place(text: str, match: re.Match[str], file: str | None) -> Location:
    before = text[: match.start("kind")]
    return Location(before.count("\n") + 1, len(before) - before.rfind("\n"), file)
