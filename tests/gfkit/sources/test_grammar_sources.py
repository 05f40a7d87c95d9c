"""Every command on grammars, and their certificates."""

import json

import pytest
import sympy

import gfkit
from gf.plain.budget import Budget, first_terms
from gfkit.cli import run
from gfkit.sources.dispatch import as_source
from tests.cases import DATA
from tests.gf.objects.grammars.classics import ALGEBRAIC, CLASSICS, D_FINITE, terms_of

CASES = json.loads((DATA / "grammars.json").read_text())
x, y, F = sympy.symbols("x y F")


def checked(certificate):
    return gfkit.check(json.dumps(certificate))


@pytest.mark.parametrize("name", CASES)
def test_the_cases(name):
    text, terms = CASES[name]["text"], CASES[name]["terms"]
    assert gfkit.count(text, len(terms) - 1) == terms and len(gfkit.count(text, list=4)) == terms[4]
    if CASES[name]["algebraic"]:
        solution = gfkit.solve(text)
        assert solution.status == "proved" and solution.terms(len(terms) - 1) == terms


@pytest.mark.parametrize("name", ALGEBRAIC + D_FINITE)
def test_the_classics_are_proved(name):
    text, expected = CLASSICS[name][0], terms_of(name)
    for result in [gfkit.recurrence(text), *([gfkit.solve(text)] if name in ALGEBRAIC else [])]:
        assert result.status == "proved" and result.terms(len(expected) - 1) == expected
        assert result.certificate["problem"] == {"kind": "grammar", "text": text, "series": None}
        assert result.certificate["version"] == 3 and checked(result.certificate).status == "proved"
        assert "objects of" in result.as_json()["counted"] and result.as_json()["counted"] in str(result)


@pytest.mark.parametrize(
    "text",
    [
        "A = Z*SEQ(B); B = Z*SEQ(C, card <= 2) + Z*B; C = Z + A*B + Z*C",
        "labelled Eq = Z + SET(where_, card = 2) + Z*Eq; where_ = Z + CYC(Eq, card = 2) + Z*where_",
        "S = SET(C); C = Z*B; B = SEQ(C)",
        "S = Z*C; C = SET(B); B = CYC(S)",
        "unlabelled CYC(T, card = 3); T = Z*SEQ(T)",
        "unlabelled SEQ(DIH(Z^2) + PSET(PSET(Z + Z^2, card >= 1), odd card))",
        "MSET(SEQ(Z, card >= 1), card <= 7)",
    ],
)
def test_harder_recurrences(text):
    result = gfkit.recurrence(text)
    assert checked(result.certificate).status == "proved" and result.terms(25) == gfkit.count(text, 25)


@pytest.mark.parametrize("name", ["Polya trees, A000081", "Otter trees, A001190", "Cayley trees, A000169"])
def test_nothing_is_proved_of_other_series(name):
    source = as_source(CLASSICS[name][0])
    for prove in (source.proof, source.recurrence):
        with pytest.raises(gfkit.OutOfReach):
            prove()


@pytest.mark.parametrize("name", [*list(CLASSICS)[:30:3], "bracelets, A000029"])
def test_the_equations_read_back(name):
    equations, expected = gfkit.equations(CLASSICS[name][0]), terms_of(name)
    assert "is the series of the class" in str(equations)
    assert gfkit.count(str(equations), 6) == gfkit.count(equations, 6) == expected[:7]


def test_marks():
    leaves = as_source("labelled T = u*Z + Z*SET(T, card >= 1)")
    rows = first_terms(leaves.plain_terms, Budget(0, 10**6), 6)
    assert rows[5].to_dict() == {(1,): 120, (2,): 360, (3,): 140, (4,): 5}
    assert gfkit.count(leaves, 5) == [0, 1, 2, 9, 64, 625]
    assert "T(x,u) = u*x + x*(exp(T(x,u)) - 1)" in str(gfkit.equations(leaves))
    assert "T(x^k,u^k)" in str(gfkit.equations("T = u*Z + Z*MSET(T, card >= 1)"))


def test_a_marked_series_is_proved():
    text = "T = u*Z + Z*SEQ(T, card >= 1)"
    narayana = gfkit.solve(text)
    assert sympy.expand(narayana.terms(5)[5]) == y + 6 * y**2 + 6 * y**3 + y**4
    assert checked(narayana.certificate).status == "proved"
    assert gfkit.verify(text, "(F - x*y)*(1 - F) - x*F").status == "proved"
    for sums in (gfkit.recurrence(text), gfkit.solve(text, series="T(x,1)")):
        assert sums.terms(5) == [0, 1, 1, 2, 5, 14] and checked(sums.certificate).status == "proved"


def test_series_names_another_class():
    forests = gfkit.solve("T = Z*U; U = SEQ(T); count T", series="U(x)")
    assert forests.minpoly == x * F**2 - F + 1 and checked(forests.certificate).status == "proved"
    assert "objects of U" in str(forests)
    for series in ("V", "T(x^2)", "T(x,1)"):
        with pytest.raises(gfkit.InputError):
            gfkit.solve("T = Z*SEQ(T)", series=series)


@pytest.mark.parametrize(
    ("text", "n", "objects"),
    [
        ("SET(CYC(Z, card <= 2))", 2, ["{cyc(1), cyc(2)}", "{cyc(1, 2)}"]),
        ("labelled DIH(Z)", 4, ["dih(1, 2, 3, 4)", "dih(1, 2, 4, 3)", "dih(1, 3, 2, 4)"]),
        ("unlabelled CYC(Z + Z)", 2, ["cyc(Z#1, Z#1)", "cyc(Z#1, Z#2)", "cyc(Z#2, Z#2)"]),
        ("PSET(SEQ(a, card >= 1)); a = Atom", 3, ["{[a], [a, a]}", "{[a, a, a]}"]),
        ("B = 1 + u*Z*B^2", 1, ["(u, Z, ((), ()))"]),
    ],
)
def test_the_objects_are_listed(text, n, objects):
    assert gfkit.count(text, list=n) == objects


def test_a_long_count_goes_by_the_recurrence():
    text = "SET(CYC(Z, card <= 2))"
    assert gfkit.count(text, 1600, mod=10**9 + 7) == gfkit.count(text, 1600, mod=10**9 + 7, direct=True)


def test_late_parts_are_not_guessed_away():
    assert as_source("MSET(SEQ(Z, card >= 1)*A^20); A = Z^30").settled() > 600


def test_two_sources_are_compared():
    for left, right in [("SET(CYC(Z))", "labelled SEQ(Z)"), ("T = Z*SEQ(T)", "B = x + B^2"), ("T = Z*MSET(T)",) * 2]:
        assert checked(gfkit.verify(left, equals=right).certificate).status == "proved"
    assert gfkit.verify("T = Z*MSET(T)", equals="T = Z*SEQ(T)").first_mismatch == 4
    assert gfkit.verify("MSET(CYC(Z))", equals="labelled MSET(CYC(Z))").first_mismatch == 3


def test_asymptotics():
    assert gfkit.asymptotics("T = Z*SEQ(T)").status == gfkit.asymptotics("T = u*Z*SEQ(T)").status == "proved"


@pytest.mark.parametrize("form", [[], ["--json"], ["--latex"]])
@pytest.mark.parametrize("command", [["equations"], ["recurrence", "--steps"], ["count", "--list", "2"]])
def test_the_commands_say_what_is_counted(command, form, capsys):
    assert run([command[0], "D = SET(CYC(Z, card >= 2))", *command[1:], *form]) == 0
    assert "the labelled objects of" in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("text", "other", "series"),
    [
        ("T = Z*SEQ(T)", "T = Z*SEQ(T, card <= 40)", None),
        ("T = Z*SEQ(T)", "labelled T = Z*SEQ(T)", None),
        ("T = Z*SEQ(T)", "T = u*Z*SEQ(T)", None),
        ("T = Z*SEQ(T)", "T = Z*SEQ(T); U = U + Z; count T", None),
        ("T = Z*SEQ(T)", "T = Z*U; U = SEQ(T); count T", "U"),
        ("unlabelled A = Z", "unlabelled A = Z + PSET(A, card = 2) + Z^40*A", None),
        ("unlabelled A = 0*Z + Z", "unlabelled A = A", None),
        ("SET(CYC(Z))", "SET(CYC(Z, card <= 60))", None),
        ("SET(CYC(Z))", "MSET(CYC(Z))", None),
        ("labelled A = Z + B*B; B = Z + Z*A*B", "labelled A = Z + B*B + Z^50; B = Z + Z*A*B", None),
    ],
)
def test_a_certificate_proves_no_other_grammar(text, other, series, monkeypatch):
    certificate = (gfkit.recurrence if as_source(text).is_exponential() else gfkit.solve)(text).certificate
    monkeypatch.setattr("gfkit.api.check.difference", lambda *arguments: None)  # The links alone must do it.
    forged = certificate | {"problem": {"kind": "grammar", "text": other, "series": series}}
    assert checked(forged).status != "proved"
