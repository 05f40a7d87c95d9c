"""The lines of an entry of the OEIS, cut into statements: one formula each, with its range, values and definitions.

A sentence that opens a formula starts a statement, and the sentences that only define something join it. A chain
a(n) = u = v is two statements. Nothing is read here: the readers of series, recurrences and formulas for a(n) do that.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from gf.problems.entry import Entry
from gf.record import record
from gf.syntax.pasted.oeis import without_credits

Kind = Literal["series", "terms", "growth", "limit", "prose"]

LABEL = re.compile(
    r"(?i)(?<![\w.])(?:(?:[oeld]\. ?|exponential |ordinary )?(?:g\. ?f\b\.?|generating function\b)|[eo]?gf\b\.?"
    r"|expansion of(?: the)?(?: [eo]\.g\.f\.?| g\.f\.?)?)"
)
EQUALS = re.compile(r"(?<![<>!=:~])=(?!=)")
LIMIT = re.compile(
    r"(?i)(?:sum|prod(?:uct)?)_\{ ?n ?(?:>= ?|= ?(?=[0-9]+ ?\.\. ?(?:oo|inf)))(?P<first>[0-9]{1,4})(?: ?\.\. ?\w+)? ?\}"
    r"(?!.*\b[xzqt]\^)|lim(?:it)?(?:_?[{(] ?n ?-+> ?\w+ ?[})]|\b)"
)
_TERM = re.compile(r"(?<![A-Za-z_.])(?:n?a ?[(\[][^()\[\]]*?(?<![A-Za-z])[a-z]|[TAt] ?\((?=[^()]*,)[^()]*[nijm])")
_SIGN = re.compile(rf"{EQUALS.pattern}|~")
_HEDGE = re.compile(r"(?i)conjectur|empiric|apparent|appears|seems|probabl|guess|perhaps|possibl|unproved|\?")
_SIGNATURE = re.compile(
    r"\s-\s+(?=_[^\W\d_][^_]{2,60}_|(?:[A-Z][\w.'-]* ){1,5}\w[\w'-]+(?: \([^ ]*\))?, [A-Z][a-z]{2} [0-9]{2} [0-9]{4}"
    r"|(?:[A-Z](?:\.|[a-z]{2,}) ){1,4}[A-Z][a-z]{2,}\.?\s*$|[\w.+-]+\(AT\))"
)
_STOP = re.compile(
    r"(?<!\.)(?<!\b[gfei])(?<!\b[Cc]f)(?<!\b[Ee]q)(?<![ \[(][A-Zp])(?<!^[A-Z])\.(?!\.)(?:\s+|$)"
    r"|(?<=[-+*/^= ][gfei])\.\s+(?=[A-Z])(?!F\.)|;\s*"
)
_NEXT = re.compile(
    r"(?:,\s*|\s)(?:(?:and|or|also|so|hence|thus|i\.e\.),? )*(?=(?:a\(|T\()[^()]*[a-z][^()]*\) ?[=~]|[EeOo]\.g\.f)"
)
_CASE = re.compile(r"\b(?:even|odd|otherwise|else)\b|\b(?:if|for|when)\b[^,;]*(?:\bmod\b|[nk] ?(?:<|=))")
_SECTION = re.compile(r"a\([2-9] ?\*? ?[a-z](?: ?[-+] ?[0-9])?\) ?=")
_SUPPORT = re.compile(
    r"(?i)(?:(?:where|with|and|for|if|when|here|all|also|initial values?:?|starting with)\b,? *)*"
    r"(?:[^\W\d]\w{0,8}(?: ?\(\0*\))?|[0-9]+) ?(?::?=|[<>])|where\b"
)
_ASIDE = re.compile(
    r"(?i)\W*(?:(?:see|cf)\b\.?(?: also)?[^=:]*|(?:recursively defined )?continued fraction[^=]*|end|start)?\W*"
)
_PAUSE = re.compile(r"[,;:]|\.\s|\s(?:where|with|for|if|when|and|or)\s")
_SERIES_OPENING = re.compile(r"(?:[^=:]{0,60}?(?::|\bis\b|satisf\w+:?))?\s*:?=?")
_BEFORE_VALUE = re.compile(r"(?:[A-Za-z]{2} |[|_] ?)[a-z]$|:$")  # As in "evaluated at x = 0".
_RIORDAN = re.compile(r"(Exponential )?Riordan array:? [(\[](.*)[)\]]")
_TURNED = re.compile(r"(?:It appears that |Conjecture: )?([^=,: ]+(?: [-+] [^=,: ]+)*) ?= ?(\w+_\{[^{}]*\}[^=,;]*?)\.?")
_OWN_SERIES = re.compile(r"Sum_\{n ?>= ?[01]\} a\(n\) ?\* ?[xz]\^n(?:/n!)?")
_COMMA = re.compile(",")
_OF_UNKNOWN = re.compile(r"\s*(?:[A-Za-z]\w?(?:\([a-z, ]*\))?|0)\s*")


@record
class Statement:
    """`text` is what the user sees, and `body` what is read. `doubt` says why its words may not mean what they say."""

    line: int
    text: str
    body: str
    kind: Kind
    is_name: bool = False
    is_conjecture: bool = False
    doubt: str | None = None


def masked(text: str) -> str:
    r"""With \0 for all that stands in brackets.

    >>> masked("f(x, [y]), z").replace("\0", "_")
    'f(______), z'
    """
    depth, kept = 0, []
    for character in text:
        depth -= character in ")]}" and depth > 0
        kept.append("\0" if depth else character)
        depth += character in "([{"
    return "".join(kept)


def statements_of(entry: Entry) -> list[Statement]:
    """Those of the name come first. A line that only gives credit has none.

    >>> entry = Entry((), formulas=((1, "a(n) = 2^n = 2*a(n-1) for n > 0. G.f.: 1/(1-2*x)."),))
    >>> [statement.text for statement in statements_of(entry)]
    ['a(n) = 2^n for n > 0', 'a(n) = 2*a(n-1) for n > 0', 'G.f.: 1/(1-2*x)']
    """
    found = [replace(statement, is_name=True) for statement in _of_line(*entry.name, entry.id, is_name=True)]
    is_block = is_hedged = False
    doubt = None
    for number, line in _unwrapped(entry.formulas):
        if re.search(r"(?i)\(start\)", line):
            is_block, is_hedged, doubt = True, bool(_HEDGE.search(line)), None
            line = re.sub(r"(?i)^\s*(?:\w+ ){0,3}?from [^=]*?\(start\):?", "", line)
        own = _of_line(number, line, entry.id)
        found += [replace(s, is_conjecture=s.is_conjecture or is_hedged, doubt=s.doubt or doubt) for s in own]
        leads_on = without_credits(line).rstrip().endswith(":")
        is_block = is_block and not re.search(r"(?i)\(end\)", line)
        if not is_block:
            is_hedged, doubt = False, None
        if (is_block or leads_on) and any(statement.kind == "prose" for statement in own):
            is_hedged |= bool(_HEDGE.search(line))
            is_heading = re.fullmatch(r"(?i)\W*(?:(?:conjectur|empiric|recurrenc|formula|start)\w*\W*)+", line)
            doubt = doubt if is_heading else "the words above it may change its meaning"
    return found


def _unwrapped(lines: tuple[tuple[int, str], ...]) -> list[tuple[int, str]]:
    """A formula may go on in the next line."""
    whole: list[tuple[int, str]] = []
    for number, line in lines:
        is_range = whole and re.match(r"(?:for|if|when|with) [^:]*$", line) and not re.search(r"[.;:]$", whole[-1][1])
        is_open = whole and re.search(r"(?:\bwhere|\bwith|satisfies .* and|[-+*=])$", whole[-1][1])
        if is_open or is_range and not re.search(r"a\(n", line) or whole and re.match(r"where\b|= |\+ ", line):
            whole[-1] = (whole[-1][0], f"{whole[-1][1]} {line}")
        else:
            whole.append((number, line))
    return whole


def _of_line(number: int, line: str, own: str | None, is_name: bool = False) -> list[Statement]:
    text, doubt = without_credits(line), None
    if signature := _SIGNATURE.search(text):
        text, doubt = text[: signature.start()], "the words after its signature may change its meaning"
    text = " ".join(re.sub(r"(?i)\((?:start|end)\)", " ", text).split())
    text = re.sub(r"(?<=[A-Z])\.$", "", text)
    text = _closed(re.sub(r"^(?:[EO]\.g|G)\.f\.: (?=a\(n\) ?=)", "", _signed(text)))
    if re.match(r"1 ?/ ?\(1\b[^=]*continued fraction|[AGfg]\(([xz])\) ?=(?!.*\b(?:[an]|A[0-9]{6})\b).*\1\b", text):
        text, doubt = f"G.f.: {text}", "it does not say that it is the generating function"
    if own:
        text = re.sub(rf"\b{own}(?=\([^(),]*\))", "a", text)
    parts = _grouped(_as_formula(text) if is_name or _RIORDAN.match(text) else text)
    if any(kind == "prose" for kind, _ in parts):
        doubt = "the words around it may change its meaning"
    links = [link for kind, part in parts for link in _links(kind, part)]
    if all(kind == "prose" for kind, _ in links):
        links = [("prose", text)] * bool(links or is_name and text)
    hedged = bool(_HEDGE.search(line))
    return [Statement(number, body if links[1:] else line, body, kind, False, hedged, doubt) for kind, body in links]


def _signed(text: str) -> str:
    text = re.sub(r"a\(n\) (?:is|equals) (?=(?:also )?the (?:central )?coefficient of)(?:also )?", "a(n) = ", text)
    text = re.sub(r"(?i)(?<=recurrence:) ?\{([^{}]*a\(n[^{}]*)\}", r" \1", text)  # As Maple prints one.
    text = re.sub(r"(?<=[\w)!]) \((?:for |if )?n (?:is )?(even|odd)\)(?=$|[.,;])", r" for n \1", text)
    text = re.sub(r"^If n is (even|odd),? (?:then )?(a\(n\) ?=[^,;.]*)\.?$", r"\2 for n \1", text)
    if (turned := _TURNED.fullmatch(text)) and LIMIT.match(turned[2]) and not _TERM.search(turned[1]):
        return f"{turned[2]} = {turned[1]}"
    return text.replace("a(n) is asymptotic to", "a(n) ~")


def _closed(text: str) -> str:
    """A continued fraction that ends in dots often leaves its brackets open."""
    pieces = re.split(r"\.{3,}(?= *(?:=|\(continued|$))", text) if text.count("(") > text.count(")") else [text]
    return "".join(f"{piece}..." + ")" * (piece.count("(") - piece.count(")")) for piece in pieces[:-1]) + pieces[-1]


def _as_formula(name: str) -> str:
    """A name may leave out 'a(n) =', or have another letter for the sequence."""
    name = re.sub(r"^Coefficients (?:of|in)(?: the)?(?: expansion of)?", "Expansion of", name)
    if (pair := _RIORDAN.search(name)) and _cut(pair[2], _COMMA)[1:]:
        first, ratio = _cut(pair[2], _COMMA)[:2]
        return f"T(n,k) = {'n!/k!*' * bool(pair[1])}[x^n] (({first})*({ratio})^k){name[pair.end() :]}"
    if _kind(name) != "prose":
        return name
    words, _, rest = re.sub(r"^([A-Z][a-z]+(?: [a-z]{4,})*s) (?=\S*[(^*])", r"\1: ", name).rpartition(": ")
    if letter := re.match(r"([A-Za-z])\(n\) ?=", rest):
        rest = re.sub(rf"\b{letter[1]}(?=\()", "a", rest)
    elif re.search(r"(?<![A-Za-z])n\b", rest) and not re.search(r"=|[A-Za-z]{2,}(?![A-Za-z(_])", masked(rest)):
        rest = f"a(n) = {rest}"
    return f"{words}: {rest}" if words else rest


def _kind(text: str) -> Kind:
    mask = masked(text)
    label, sign = LABEL.search(mask), _SIGN.search(mask)
    term = _TERM.search(text)
    if label and not (term and sign and max(term.start(), sign.start()) < label.start()):
        is_mentioned = sign and sign.start() < label.start() or re.match(r"(?i)where\b", text)
        return "prose" if is_mentioned or not re.search(r"[-+*/^=(]", text[label.end() :]) else "series"
    if not term or not sign:
        return "prose"
    if LIMIT.match(text):
        return "limit"
    if not any(_is_equation(text[a:b]) for a, b in _clauses(text)):
        return "prose"
    return "growth" if "~" in mask and not EQUALS.search(mask[: mask.index("~")], term.start()) else "terms"


def _sentences(text: str) -> Iterator[str]:
    for sentence in _cut(text, _STOP):
        current = ""
        for piece in _cut(sentence, _NEXT, keeps=True):
            is_needed = re.search(r"(?:\b(?:where|with|if|then|that|of|is|when|let)|[-+*/^=:~])$", current.rstrip())
            if _kind(current) != "prose" and not is_needed and _NEXT.match(piece)[0].strip():  # type: ignore[index]
                yield current
                current, piece = "", _NEXT.sub("", piece, count=1)
            current += piece
        yield current


def _cut(text: str, pattern: re.Pattern[str], keeps: bool = False) -> list[str]:
    """Outside brackets."""
    mask = masked(text)
    cuts = [found.span() for found in pattern.finditer(text) if mask[found.start()] != "\0"]
    starts = [0, *(span[not keeps] for span in cuts)]
    return [text[start:end] for start, end in zip(starts, [*(span[0] for span in cuts), len(text)])]


def _grouped(text: str) -> list[tuple[Kind, str]]:
    parts: list[tuple[Kind, str]] = []
    waiting: list[str] = []  # First values and ranges, before their formula.
    for sentence in filter(None, map(str.strip, _sentences(text))):
        kind, (before, above) = _kind(sentence), parts[-1] if parts else ("prose", "")
        if kind == "prose" and _SUPPORT.match(masked(sentence)):
            if before == "prose":
                waiting.append(sentence)
            else:
                parts[-1] = (before, f"{above}, {re.sub('^(?:Where|Here)', 'where', sentence)}")
        elif kind == before == "terms" and _are_cases(above, sentence):
            parts[-1] = (kind, f"{above}; {sentence}")
        elif kind != "prose" or not _ASIDE.fullmatch(sentence):
            parts.append((kind, "; ".join([*waiting, sentence])))
            waiting = []
    return parts + [("prose", sentence) for sentence in waiting]


def _are_cases(one: str, other: str) -> bool:
    return bool(_CASE.search(one) or _CASE.search(other) or _SECTION.search(one) and _SECTION.search(other))


def equation_span(kind: Kind, text: str) -> tuple[int, int]:
    """Where its main clause is, without the label of a series, the first values, ranges and definitions."""
    mask = masked(text)
    if kind == "series" and (label := LABEL.search(mask)):
        start = _SERIES_OPENING.match(mask, label.end()).end()  # type: ignore[union-attr]
        return start, pause.start() if (pause := _PAUSE.search(mask, start)) else len(text)
    return next(((a, b) for a, b in _clauses(text) if _is_equation(text[a:b])), (0, len(text)))


def _clauses(text: str) -> Iterator[tuple[int, int]]:
    pauses = list(_PAUSE.finditer(masked(text)))
    return zip([0, *(pause.end() for pause in pauses)], [*(pause.start() for pause in pauses), len(text)])


def _is_equation(clause: str) -> bool:
    return bool(_TERM.search(clause) and _SIGN.search(masked(clause)))


def _links(kind: Kind, text: str) -> list[tuple[Kind, str]]:
    """A statement for each link of a chain. The start of an expansion, as in '= 1 + x + ...', is none."""
    start, end = equation_span(kind, text)
    head, chain, tail = text[:start], text[start:end], text[end:]
    if kind == "prose" or re.match(r"(?:If|Let) (?!n\b)", text) or "; a(" in tail and _CASE.search(tail):
        return [(kind, text)]
    if (
        kind == "series"
        and (second := re.match(r" and (?=[^,]*=)", tail))
        and len(set(re.findall(r"\b[A-Zfg]\b", chain + tail))) == 1
    ):
        return (
            [*_links(kind, head + chain), *_links(kind, head + tail[second.end() :])]
            if "(0)" not in tail
            else [(kind, text)]
        )
    sides, signs = [side.strip() for side in _cut(chain, _SIGN)], _SIGN.findall(masked(chain))
    head += " " * bool(head and not head.endswith(" "))
    if kind != "series":
        first = next((place for place, side in enumerate(sides) if _TERM.search(side)), 0)
        if len(sides) < 3 or any(_BEFORE_VALUE.search(side) for side in sides[:-1]):
            return [(kind, text)]
        is_rough = ["~" in signs[min(first, place) : max(first, place)] for place in range(len(sides))]
        return [
            (
                "growth" if rough else "terms" if kind == "growth" else kind,
                f"{head}{sides[first]} {'~' if rough else '='} {side}{tail}",
            )
            for place, (side, rough) in enumerate(zip(sides, is_rough))
            if place != first
        ]
    sides = [side for side in sides if not re.search(r"[-+] ?(?:\.\.\.+|O\(\0*\))$", masked(side))] or sides
    if len(sides) == 2 and _OWN_SERIES.fullmatch(sides[1]):
        return [(kind, text)]
    letters = set(re.findall(r"(?<![A-Za-z])[A-Zfgy](?![A-Za-z_])", sides[0])) - set(
        re.findall(r"(?<!\w)(\w)(?:\(\w\))?(?: ?=| (?:is |the |o\.)*g\.f)", tail)
    )
    if not (letters or "satisf" in head or _OF_UNKNOWN.fullmatch(sides[0]) and not re.search(r"\(0\)", sides[0])):
        names = re.findall(r"(?<![\w^])([A-Za-z]\w?)(?:\(\w\))? ?=", masked(tail).replace("\0", "k"))
        is_needed = [
            not (sides[1:] and names) or re.search(rf"(?<![A-Za-z])(?:{'|'.join(names)})\b", side) for side in sides
        ]
        return [(kind, f"{head}{side}{tail if needs else ''}") for side, needs in zip(sides, is_needed)]
    named = 1 + (len(sides) > 2 and bool(_OF_UNKNOWN.fullmatch(sides[1])))  # As in G = G(t,z) = ...
    if len(sides) <= named + 1:
        return [(kind, text)]
    return [(kind, f"{head}{sides[named - 1]} = {side}{tail}") for side in sides[named:]]
