"""Grammars with every construction and limit, labelled or not, in plain text, LaTeX or Maple. Some are ill-founded."""

from functools import partial

from gf.errors import InputError
from gf.objects.grammars.foundation import require_well_founded
from gf.plain import grammars
from gf.problems.grammar import Atom, Cards, ClassRule, Collection, Grammar, Mark, Neutral, Reference, Tuples, Union
from tests.draws import Draw

MAPLE = {"SEQ": "Sequence", "SET": "Set", "MSET": "Set", "PSET": "PowerSet", "CYC": "Cycle", "DIH": "DIH"}


def limit(random, kind):
    """A condition, the same as a subscript, and what they allow."""
    k, least = random.randint(1, 6), int(kind in ("CYC", "DIH"))
    return random.choice(
        [
            *[("", "", Cards(start=least))] * 3,
            *[("card >= 1", r"\geq 1", Cards(start=1))] * 2,
            ("1 < card", ">1", Cards(start=2)),
            ("card = 2", "2", Cards((2,))),
            (f"card >= {k}", rf"\ge {k}", Cards(start=k)),
            (f"card <= {k}", rf"\leq {k}", Cards(tuple(range(least, k + 1)))),
            (f"card = {k}", f"={k}", Cards((k,))),
            (f"2 <= card < {k + 2}", f"2..{k + 1}", Cards(tuple(range(2, k + 2)))),
            ("odd card", r"\text{odd}", Cards(start=1, step=2)),
            ("even card", "even", Cards(start=2 * least, step=2)),
            (f"odd card, card > {2 * k}", None, Cards(start=2 * k + 1, step=2)),
            ("card >= 1, card != 2", None, Cards((1,), 3)),
            (f"card in {{1, {k + 2}}}", rf"\{{1, {k + 2}\}}", Cards((1, k + 2))),
        ]
    )


def construction(random, names, kinds, marks, style, depth):
    """The node, and its text."""
    inner = partial(construction, random, names, kinds, marks, style, depth - 1)
    letter = r"\mathcal{{{}}}".format if style == "latex" else str
    shape = random.choice("ZZRRR" + "1" * (depth < 2) + "m" * bool(marks) + "+++***CCCCC" * depth)
    if shape == "Z":
        return Atom(), letter("Z")
    if shape == "R":
        return Reference(name := random.choice(names)), letter(name)
    if shape == "1":
        return random.choice(
            [(Neutral(), {"latex": r"\epsilon", "maple": "Epsilon"}.get(style, "1")), (Neutral(2), "2")]
        )
    if shape == "m":
        return Tuples((Mark(mark := random.choice(marks)), Atom())), f"({mark} {letter('Z')})"
    if shape in "+*":
        parts, texts = zip(*([(Atom(), letter("Z"))] * (random.random() < 0.6) + [inner(), inner()])[:2])
        sign = r"\times " if style == "latex" and shape == "*" else shape
        text = (
            f"{'Union' if shape == '+' else 'Prod'}({', '.join(texts)})"
            if style == "maple"
            else f"({sign.join(texts)})"
        )
        return (Union if shape == "+" else Tuples)(parts), text
    kind, (part, text) = random.choice(kinds), inner()
    condition, subscript, cards = limit(random, kind)
    word = {"latex": rf"\textsc{{{kind.title()}}}", "maple": MAPLE[kind]}.get(style, kind)
    if style == "latex" and subscript:
        return Collection(kind, part, cards), f"{word}_{{{subscript}}}({text})"
    return Collection(kind, part, cards), f"{word}({text}{', ' * bool(condition)}{condition})"


def drawn(random):
    """A grammar, and its text."""
    labelled, style = random.random() < 0.4, random.choice(["plain", "plain", "latex", "maple"])
    kinds = ["SEQ", "SEQ", "CYC", "DIH", *(["SET"] * 3 if labelled else ["MSET", "MSET", "PSET"])]
    kinds = ["SEQ"] if random.random() < 0.25 else kinds
    names, marks = "ABC"[: random.choice([1, 1, 2, 2, 3])], "uv"[: random.choice([0, 0, 0, 1, 1, 2])]
    recursive, rules, texts = random.random() < 0.7, [], []
    for i, name in enumerate(names):
        if recursive or i:
            right, text = construction(random, names if recursive else names[:i], kinds, marks, style, 2)
        else:
            right, text = Union((Atom(), Tuples((Atom(), Atom())))), "Z + Z*Z"
        if recursive and random.random() < 0.6:
            right, text = random.choice(
                [(Tuples((Atom(), right)), f"Z*{text}"), (Union((Atom(), right)), f"Z + {text}")]
            )
        rules.append(ClassRule(name, right))
        texts.append(f"{name} = {text}")
    word, wanted = "labelled" if labelled else "unlabelled", names[-1]
    text = f"[{wanted}, {{{', '.join(texts)}}}, {word}]" if style == "maple" else "\n".join([word, *texts, wanted])
    return Grammar(tuple(rules), wanted, labelled), text


def draw(random):
    """Most ill-founded grammars are drawn again."""
    grammar, text = drawn(random)
    try:
        require_well_founded(grammar)
    except InputError:
        if random.random() < 0.9:
            return draw(random)
    return Draw(text, partial(grammars.terms, grammar))
