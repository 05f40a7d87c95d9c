"""The language of paths: its spellings, its refusals, and the other texts that use its words."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gfkit
from gf.problems.paths import Paths, Quadrant
from gf.progress import reading_remarks
from gf.readers.files import read_text
from gf.syntax.paths.parser import parse_description
from gf.syntax.paths.printer import factor_text, in_words
from tests.draws.paths import description

UD = "steps U = 1, D = -1"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("Dyck paths avoiding U^3", f"{UD}; excursions; size U; avoid U{{3}}"),
        ("dyck(U³) # a comment", "Dyck(); avoids {U^{3}}"),
        ("Schröder", "Schroeder()"),
        ("Motzkin(peaks at odd heights)", "steps U=1,H=0,D=-1;excursions;avoid U@D at odd height"),
        ("Dyck(valley at level > 1)", "Dyck(D @ U at height ≥ 2)"),
        ("Dyck(UD at height 1)", "Dyck(@UD at height 1..1)"),
        ("Dyck(U^+D, (UD)^*DD)", "Dyck(U+D,\n  (U D)*DD\n)"),
        ("Dyck; heights <= 3", "Dyck; heights -5..3"),
        ("Excursions\r\nsteps: {U = +1, D = −1}\r\n", f"{UD}; meanders; end at height 0"),
        ("steps U = (1, 1), D = (1, -1); bridges", f"{UD}; walks; start 0; end 0"),
        ("steps U = 1, D = -(2k + 1), for k > -1; bridges", "steps U = 1, D = 1 + 2*j for j <= -1; bridges"),
        ("steps U = k for 1 <= k < 4; walks", "steps U = k for k in 1..3; walks"),
        ("letters 0..2; avoid 0[12]", "alphabet = {0, 1, 2}; avoid 0[^0]"),
        ("letters a b; size 2a + b", "letters a, b; size a + b + 1·a"),
        ("letters up, down; contain updown", "letters up, down; require up down"),
        ("quadrant({w, s, ne}); excursions", "Quadrant(W, S, NE); start (0, 0); end at the origin"),
    ],
)
def test_spellings(text, same):
    assert isinstance(read := read_text(text), Paths | Quadrant) and read == read_text(same)


@pytest.mark.parametrize(
    ("text", "cause", "at"),
    [
        ("Dyck(UXU)", "no step 'X'", "XU"),
        ("Dyck(UD at 0)", "no step 'at'", "at 0"),
        ("Dyck(UU DD)", "a space here is ambiguous", "DD"),
        ("Dyck(U + D)", "ambiguous", "+"),
        ("Dyck(peak valley)", "a space here is ambiguous", "valley"),
        ("Dyck(UUU peaks)", "a space here is ambiguous", "peaks"),
        ("Dyck paths avoiding DDD.", "may end the sentence", "."),
        ("letters a, b; avoid aba, abba, ...", "and so on", "..."),
        ("Dyck(UD, UUDD, UUUDDD...)", "and so on", "..."),
        ("letters 0, 1; match (0+1)*11", "may mean 'or'", "(0"),
        ("letters 0, 1; avoid [010]", "one twice", "["),
        ("steps U = 1, D = -k for k = 1, 2, 3; excursions", "further value of 'D'", "2"),
        ("steps U = 1, D = -1, -2; excursions; avoid DD", "further value of 'D'", "-2"),
        ("Dyck(U·D)", "expected a step", "·"),
        ("Dyck(U*)", "occurs at every place", "U"),
        ("Dyck(U^D)", "nothing can come before", "^"),
        ("Dyck($UU$)", "nothing can follow", "UU"),
        ("Dyck(U@D|DD at height 2)", "place of the height is ambiguous", "U"),
        ("Dyck((U@)+D at height 2)", "place of the height is ambiguous", "(U"),
        ("Dyck(UD at height 1.5)", "a whole number", "1.5"),
        ("Dyck(UD at height 1 or 2)", "a closing bracket", "or"),
        ("Dyck(U{3,2})", "no number of times", "{"),
        ("Dyck(); meanders", "does not go with", "meanders"),
        ("Dyck(); heights 3", "ambiguous", "3"),
        ("Dyck(); heights 1..3", "not among their heights", "heights"),
        ("Dyck(); size U + k*D", "'k' is not among", "k*"),
        ("Dyck(); Motzkin()", "comes after", "Motzkin"),
        ("Dyck(); mark x: U", "x marks the size", "x"),
        (UD, "does not say where", "steps"),
        (f"{UD}; excursions; end 2", "start and end at 0", "end"),
        (f"{UD}; walks; avod UU", "expected a statement", "avod"),
        ("steps A = 1, B = -1; walks; avoid peak", "not both steps", "peak"),
        ("steps U = 1, U = 2; walks", "given twice", "U = 2"),
        ("steps U = 1/2; walks", "a whole number", "1/2"),
        ("steps U = 1001; walks", "limit of 1,000", "1001"),
        ("steps U = (1, 1), D = -1; walks", "some steps are vectors", "D"),
        ("steps U = 1, D = -k for j >= 1; walks", "the letter k", "j"),
        ("letters abc", "ambiguous", "abc"),
        ("letters 3", "ambiguous", "3"),
        ("letters a, b, avoid aa", "cannot be the name", "avoid"),
        ("letters a, b, ab; avoid ab ", "may be 'a b' or 'ab'", "ab "),
        ("letters: 0, 1; avoid 12", "no letter '2'", "2"),
        ("letters 0, 1; avoid 0^21", "ambiguous", "^"),
        ("letters a, b; avoid ab at height 0", "no heights", "at h"),
        ("letters a, b; match a*, b*", "ambiguous", "b*"),
        ("Quadrant(N, X)", "no step 'X'", "X"),
        ("Quadrant(N, (0, 1))", "given twice", "(0"),
        ("Quadrant(N); start (-1, 0)", "outside the quadrant", "(-1"),
        ("Quadrant(N); avoid NN", "does not go with", "avoid"),
        ("Dyck(" + "(" * 500 + "U" + ")" * 501, "nested deeper", "(" * 439 + "U"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals(text, cause, at):
    with pytest.raises(gfkit.InputError) as error:
        read_text(f"# a title\n{text}")
    assert cause in error.value.cause and error.value.location.line == 2
    assert text[error.value.location.column - 1 :].startswith(at)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Dyck(x) = 1 + x*Dyck(x)^2", [1, 1, 2, 5]),
        ("steps = 1 + x*walks; walks = steps^2", [1, 2, 5, 14]),
        ("mark(0); mark(k) -> mark(k+1)^2", [1, 2, 4, 8]),
        ("letters: 1, 2, 5, 14", [1, 2, 5, 14]),
        ("Motzkin\n1, 1, 2, 4", [1, 1, 2, 4]),
        ("Dyck(UUU)\n1, 1, 2, 4", [1, 1, 2, 4]),
        ("size,walks\n0,1\n1,2\n2,4\n3,8", [1, 2, 4, 8]),
    ],
)
def test_other_texts_keep_their_meaning(text, terms):
    assert not isinstance(read_text(text), Paths) and gfkit.count(text, 3) == terms


@pytest.mark.parametrize(
    ("text", "sign", "terms"),
    [
        ("letters 0, 1; match (0+10)*", "+", [1, 0, 0, 1, 1]),
        ("letters a, b; avoid aa. # a comment", "last .", [1, 2, 4, 6, 10]),
        ("letters a, b; size a+2*b; match a+", None, [0, 1, 1, 1, 1]),
    ],
)
def test_a_sign_with_two_meanings_gets_a_note(text, sign, terms):
    with reading_remarks((notes := []).append):
        read_text(text)
    assert [sign in note for note in notes] == [True] * bool(sign) and gfkit.count(text, 4) == terms


def test_very_many_words_of_size_0_are_refused():
    with pytest.raises(gfkit.InputError, match="100,000 ways to begin"):
        gfkit.count("letters a, b, c; size c; avoid [ab]{40}", 1)


def test_the_sentence_gives_each_factor_its_own_condition():
    assert in_words(parse_description("Schroeder(UD, H at height 0); heights 0..4; mark t: peak")) == (
        "the paths with steps U = 1, H = 0, D = -1, from height 0 to height 0 and within the heights 0..4, that avoid "
        "UD anywhere and H at height 0, by the number of steps U and H; t marks each start of U@D"
    )


@given(st.integers(0, 10**6))
def test_printed_factors_read_back(seed):
    made = description(random.Random(seed), marks=1)
    paths = parse_description("; ".join(made.lines))
    texts = ", ".join(factor_text(factor, paths.steps) for factor in paths.marks[0].factors)
    assert parse_description("; ".join([*made.lines[:-1], f"mark t: {texts}"])) == paths


@given(st.integers(0, 10**6), st.data())
def test_a_damaged_text_is_read_or_refused(seed, data):
    text = "; ".join(description(random.Random(seed), marks=1).lines)
    for _ in range(10):
        place = data.draw(st.integers(0, len(text)))
        damaged = text[:place] + data.draw(st.sampled_from(["", *"(){}[]^$@,;\n-0k²"])) + text[place + 1 :]
        try:
            assert in_words(parse_description(damaged))
        except gfkit.InputError as error:
            assert error.location
