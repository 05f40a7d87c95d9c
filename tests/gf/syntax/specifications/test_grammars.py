"""The ways to write a grammar, and the texts that are none."""

import pytest

import gfkit
from gf.errors import InputError, LimitError
from gf.problems.grammar import Grammar
from gf.progress import reading_remarks
from gf.readers.files import read_text
from gf.syntax.specifications.parser import parse_grammar
from gf.syntax.specifications.printer import grammar_text, in_words

SPELLINGS = {
    "labelled T = Z*SET(T)": [
        "T = Z*Set(T)",
        "T = Z x SET(T) (labeled)",
        "T = ZSET(T).",
        "𝒯 = 𝒵 ⋆ SET(𝒯)",
        "labelled:\r\nT = Z *\r\n  MSET(T)  # Cayley's trees",
        r"\[ \mathcal{T} = \mathcal{Z} \star \text{Set}\left(\mathcal T\right) \]",
        r"{\cal T} = {\cal Z} \times {\sc Set}({\cal T})",
        "{T = Prod(Z, Set(T))}",
        "> spec := [T, {T = Prod(Z, Set(T))}, labeled]: seq(combstruct[count](spec, size=n), n=0..20);",
        "with(combstruct):\nsys := {T = Prod(Z,\n Set(T))}:\nseq(count([T, sys, 'labelled'], size=n), n=1..9);",
    ],
    "labelled T = Z*SEQ(T)": ["T = Z ⋆ SEQ(T)", "[T, {T = Prod(Z, Sequence(T))}, labeled]"],
    "unlabelled T = Z*SEQ(T)": ["T := Z SEQ(T)", r"T = Z T^{\star}", r"$T = Z \times \Seq(T)$", "[T, {T = Z*Seq[T]}]"],
    "unlabelled B = 1 + Z*B*B": ["B = E + ZBB", "B = ε + Z·B·B", r"\mathcal{B} = \{\epsilon\} + \bullet \times B B"],
    "unlabelled B = Z + MSET(B, card = 2)": [
        "B = Z + MSET₂(B)",
        "B = Z + MSET_{2}(B)",
        "unlabeled B = Z + SET(B, 2 = card)",
        r"B = Z + \textsc{MSet}_2(B)",
    ],
    "labelled F = SET(CYC(Z, card <= 2))": [
        "SET(CYC_{1,2}(Z))",
        "SET(CYC1..2(Z))",
        "SET(CYC≤2(Z))",
        "Set(Cycle(Z, 1 <= card < 3))",
        "SET(CYC(Z, card >= 1 and card ≤ 2))",
        r"\textsc{Set}(\textsc{Cyc}_{\{1, 2\}}(Z))",
    ],
    "labelled F = SET(CYC(Z, odd card))": [
        "SET(CYC_odd(Z))",
        "SET(CYC(Z, card is odd))",
        "SET(CYC(Z, card mod 2 = 1))",
    ],
    "labelled F = SET(T_1); T_1 = u*Z*SET(T_1)": [
        "F = SET(T_1), where T_1 = uZ*SET(T_{1})",
        "SET(T[1]); T[1] = u Z SET(T[1])",
        r"\begin{cases} F &= \textsc{Set}(T_1), \\ \mathcal{T}_{1} &= u Z \star \textsc{Set}(T_1) \end{cases}",
    ],
}


def read(text):
    with reading_remarks((notes := []).append):
        return read_text(text), notes


@pytest.mark.parametrize(("meaning", "text"), [(key, text) for key, texts in SPELLINGS.items() for text in texts])
def test_a_spelling(meaning, text):
    grammar, expected = read(text)[0], parse_grammar(meaning)
    assert (set(grammar.rules), grammar.wanted, grammar.labelled) == (
        set(expected.rules),
        expected.wanted,
        meaning.startswith("labelled"),
    )
    assert parse_grammar(grammar_text(grammar)) == grammar


@pytest.mark.parametrize(
    ("text", "wanted", "is_noted"),
    [
        ("F = SEQ(T); T = Z*SEQ(T)", "F", False),
        ("T = Z*SEQ(T); F = SEQ(T)", "F", False),
        ("T = Z*F; F = SEQ(T)", "F", True),
        ("T = Z*F, where F = SEQ(T)", "T", False),
        ("T' = Z*F; F = SEQ(T'); count T'", "T'", False),
        ("[T, {T = Prod(Z, F), F = Sequence(T)}]", "T", False),
        ("M = Subst(J, K); J = SEQ(Z, card >= 1); K = Z + Z^2", "M", False),
    ],
)
def test_which_class_is_counted(text, wanted, is_noted):
    grammar, notes = read(text)
    assert (grammar.wanted, bool(notes)) == (wanted, is_noted)


def test_subst_puts_its_first_class_into_its_second():
    nested = "Subst(Z + Z^2, Subst(T, MSET(Z, card = 2))); T = Z*SEQ(T)"
    assert gfkit.count(nested, 9) == gfkit.count("MSET(U, card = 2); U = (Z + Z^2)*SEQ(U)", 9)


@pytest.mark.parametrize(
    "text",
    ["SET = 1 + x*SET^2", "SET = 1 + x*SET(x)^2", "B = 1 + Z*B^2", "SEQ(x), where SEQ(x) = 1 + x*SEQ(x)^2"]
    + ["labelled trees, SEQ(Z)\n1, 1, 2, 5, 14"],
)
def test_another_kind_of_text_keeps_its_meaning(text):
    assert not isinstance(read(text)[0], Grammar) and gfkit.count(text, 4) == [1, 1, 2, 5, 14]


@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("N = CYC(Z + Z)", "CYC does not say whether", 5),
        ("T = SET(Z) + MSET(Z)", "MSET is for unlabelled objects", 14),
        ("unlabelled T = Z ⋆ SEQ(T)", "also has a star", 1),
        ("[S, {S = Set(Z)}]", "Maple counts unlabelled", 10),
        ("T = SET(Z) - 1", "(?s)'-' has no meaning.*card >= 1", 12),
        ("T = Z*SEQ(U)", "the class 'U' has no rule", 11),
        ("T = SEQ(Z)*LIST(T)", "'LIST' is not a construction", 12),
        ("T = SEQ(Z)*T(Z)", "takes no argument", 12),
        ("T = SEQ(Z, card >= 1); T = SET(Z)", "two rules", 24),
        ("SEQ(Z, 2)", "not a limit", 1),
        ("SEQ(Z, card >= 1 2)", "not a limit", 1),
        ("SEQ_{[1,3]}(Z)", "not a limit", 1),
        ("labelled CYC(Z, card = 0)", "no number of parts fits", 10),
        (r"T = \Theta \textsc{Set}(Z)", "pointing", 5),
        (r"T = \partial \textsc{Set}(Z)", "no meaning", 5),
        ("T = SEQ(Z) o SEQ(Z)", "substitution", 12),
        ("T = Z • SEQ(T)", "a product or a pointing", 7),
        ("T = Z*SET(T); V = T•", "a product or a pointing", 20),
        ("SEQ(Z + Z2)", "a power of Z", 9),
        ("SEQ_2 3(Z)", "not a limit", 1),
        ("T = SET(Z)^•", "whole number", 11),
        ("M = Subst(Z, SEQ(M))", "made from it", 5),
        ("rooted: T = Z*SEQ(T)", "'rooted' has no rule", 1),
        ("seq(count([T, {T = Sequence(Z)}, labeled], size=n)/n!, n=0..9)", "does more than count", 1),
        ("T = Z + x*T^2", "the unknown 'Z' has no equation", 5),
    ],
)
def test_a_refusal_names_its_cause_and_place(text, cause, column):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.location.column == column


@pytest.mark.parametrize(
    "text", ["SEQ(Z, card = 1001)", "MSET(Z, card <= 101)", "SEQ(Z^100001)", "SEQ(Z*" * 41 + "Z" + ")" * 41]
)
def test_limits(text):
    with pytest.raises(LimitError):
        read(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T = Z*PSET(T)", "unlabelled objects of T, by their number of atoms; each is an atom with a set of different"),
        (
            "T = u*Z + SET(T, card = 2)",
            "atoms and of marks u; each is a mark u with an atom, or a set of 2 objects of T",
        ),
        ("unlabelled DIH(Z + Z, odd card)", "an undirected cycle of an odd number of atoms of 2 kinds"),
    ],
)
def test_the_sentence(text, words):
    assert words in in_words(parse_grammar(text))
