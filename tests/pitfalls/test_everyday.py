"""What broke in ordinary use: time limits, results as sources, unquoted terms, errors, LaTeX and other libraries."""

import itertools
import json
import os
import pickle
import re
import subprocess
import sys
import threading
import time
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import pytest

import gfkit
from gf import limits
from gf.syntax.printing.display import is_text_letter
from gf.syntax.printing.latex import name_latex
from gfkit import deadline
from gfkit.cli import COMMANDS, run
from gfkit.render.typesetting import display, words
from gfkit.sources.kinds.rules import RuleSource
from tests.cases import ROOT
from tests.gfkit.render.latex import compiled, needs_pdflatex

CATALAN = "axiom (1); (k) -> (i) for i in 2..k+1"
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="it needs a fork, or a named pipe")
POLY = {"verify": ["--poly", "F - 1"], "term": ["-n", "5"]}
TIMED = [name for name in COMMANDS if name != "classes"]


@pytest.fixture
def pipe(tmp_path):
    """One that nobody writes to until the test is over."""
    os.mkfifo(path := tmp_path / "slow")
    before = set(threading.enumerate())
    yield path
    for thread in set(threading.enumerate()) - before:
        while thread.is_alive():
            os.close(os.open(path, os.O_RDWR | os.O_NONBLOCK))
            thread.join(0.01)


def endless(*_, **__):
    time.sleep(600)


@pytest.fixture
def forking(monkeypatch):
    """So that a child has what a test has patched."""
    monkeypatch.setattr(deadline, "_fork_is_safe", lambda: True)


@needs_fork
@pytest.mark.parametrize("name", TIMED)
def test_the_time_limit_covers_a_slow_file(name, pipe, capsys):
    assert run([name, str(pipe), "--timeout", "0.05", "--json", *POLY.get(name, [])]) == 1
    assert "time limit of 0.05 s" in json.loads(capsys.readouterr().out)["reason"]
    arguments = {"count": [5], "term": [5], "verify": ["F - 1"]}.get(name, [])
    try:
        reason = getattr(gfkit, name)(pipe, *arguments, timeout=0.05).reason
    except gfkit.OutOfReach as error:
        reason = str(error)
    assert "time limit of 0.05 s" in reason


def test_the_time_limit_covers_standard_input():
    command = [sys.executable, "-m", "gfkit", "guess", "-", "--timeout", "0.5"]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.wait(60) == 1
        assert process.stdout.read().startswith("unknown: the time limit")


@needs_fork
@pytest.mark.parametrize("name", [name for name in TIMED if name not in ("check", "audit")])
def test_the_time_limit_covers_checking_terms(name, forking, monkeypatch, capsys):
    monkeypatch.setattr(RuleSource, "affordable", endless)
    assert run([name, CATALAN, "--terms", "1,1,2", "--timeout", "0.1", *POLY.get(name, [])]) == 1
    assert "time limit" in "".join(capsys.readouterr())


@needs_fork
@pytest.mark.parametrize(
    ("slow", "arguments"),
    [
        ("gf.readers.files.read_text", ["solve"]),
        ("gf.syntax.polynomials.parser.parse_polynomial", ["verify", "--poly", "F - 1"]),
        ("gfkit.api.conjecture.recurrence_with_notes", ["verify", "--recurrence", "a(n) = 1"]),
        ("gfkit.api.solve.Solution._shown_form", ["solve"]),
        ("gfkit.render.steps.Steps.of", ["solve", "--steps"]),
        ("gfkit.commands.count._b_file", ["count"]),
    ],
)
def test_the_time_limit_covers_reading_and_rendering(slow, arguments, forking, monkeypatch, capsys):
    gfkit.solve(CATALAN)  # Its modules are loaded outside the limit.
    monkeypatch.setattr(slow, endless)
    assert run([*arguments, CATALAN, "--timeout", "0.5"]) == 1
    assert "time limit" in "".join(capsys.readouterr())


def test_the_time_limit_covers_a_slow_generator():
    assert "time limit" in gfkit.guess((time.sleep(0.01) or 1 for _ in itertools.count()), timeout=0.05).reason


@pytest.mark.slow
def test_every_stage_runs_in_a_new_interpreter_too(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(deadline, "_fork_is_safe", lambda: False)
    proof = str(tmp_path / "proof.json")
    given = [CATALAN, "--terms", "1,1,2"]
    for arguments in (
        ["solve", *given, "--steps", "--certificate", proof],
        ["check", proof],
        ["verify", *given, "--recurrence", "a(n+1)/a(n) = (4n+2)/(n+2)"],
        ["tree", *given, "--plot", str(tmp_path / "tree.svg")],
        ["asymptotics", *given, "--plot", str(tmp_path / "growth.svg")],
        *([name, *given, "--latex"] for name in ("count", "rule", "equations", "recurrence", "guess")),
    ):
        assert run(arguments) == 0
        expected = capsys.readouterr().out
        assert run([*arguments, "--timeout", "120"]) == 0
        assert capsys.readouterr().out == expected


@pytest.mark.parametrize(
    "source", [CATALAN, "Av(132)", "G.f.: (1-sqrt(1-4x))/(2x)", "(n+1)*a(n) = (4n-2)*a(n-1), a(0) = 1"]
)
@pytest.mark.parametrize("first", [gfkit.solve, gfkit.recurrence])
def test_a_proved_result_keeps_its_proof(source, first):
    result = pickle.loads(pickle.dumps(first(source)))
    for found in (
        gfkit.solve(result),
        gfkit.recurrence(result),
        gfkit.verify(result, "x*F^2 - F + 1"),
        gfkit.verify(result, recurrence="(n+1)*a(n) = (4*n-2)*a(n-1)"),
    ):
        assert found.status == gfkit.check(found.certificate).status == "proved"
        assert found.as_json().get("class") == result.as_json().get("class")
    assert gfkit.asymptotics(result).status == "proved"
    assert gfkit.count(result, 5) == [1, 1, 2, 5, 14, 42]


def test_other_results_as_sources():
    assert gfkit.rule(gfkit.solve(CATALAN)) == gfkit.rule(CATALAN)
    text = "A(x,y) = 1 + x*y*(A(x,1) - y*A(x,y))/(1-y)"
    marked = gfkit.solve(text, series="A(x,y)")
    assert gfkit.verify(marked, marked.minpoly).status == "proved"
    assert gfkit.solve(marked) == marked
    assert gfkit.solve(gfkit.recurrence(text)).terms(5) == gfkit.count(text, 5)
    assert gfkit.solve(gfkit.recurrence("E.g.f.: exp(x/(1-x))")).status == "unknown"
    assert gfkit.recurrence(gfkit.solve(gfkit.count(CATALAN, 30))).status == "conjectured"


@pytest.mark.parametrize(
    ("line", "terms"),
    [
        ("count 1 1 2 5 ...", [1, 1, 2, 5]),
        ("count -1 2 -3/2 --offset -1", [-1, 2, "-3/2"]),
        ("count -n 1 1, -2, 3", [1, -2]),
        ("count [1, -2, 3]", [1, -2, 3]),
        ("count 1 430", [1, 430]),
        ("count a(n)=a(n-1)+a(n-2) --terms -1 2 -n 3", [-1, 2, 1, 3]),
        ("count --terms=-1 2", [-1, 2]),
    ],
)
def test_terms_without_quotes(line, terms, capsys):
    assert run([*line.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["terms"] == list(map(str, terms))


@pytest.mark.parametrize("name", ["guess", "solve", "recurrence"])
def test_every_command_takes_them(name, capsys):
    assert run([name, *map(str, gfkit.count(CATALAN, 15)), "..."]) == 0
    assert capsys.readouterr().out.startswith("conjectured")


def test_words_without_quotes_get_advice(capsys):
    assert run(["solve", "F", "=", "1", "+", "x"]) == 2
    assert "in quotes" in capsys.readouterr().err


@pytest.mark.parametrize(
    "term", [lambda n: (-1) ** n, lambda n: 1, lambda n: n % 2, lambda n: n + 1, lambda n: 2 - n % 2]
)
@pytest.mark.parametrize("kind", [None, "recurrence"])
def test_ten_evident_terms_are_enough(term, kind):
    terms = [term(n) for n in range(30)]
    found = gfkit.guess(terms[:10], kind)
    assert (found.terms(29), found.evidence) == (terms, "weak")
    assert gfkit.guess(terms[:10], kind, spare=10).status == "unknown"


def test_few_lists_are_evident():
    from gf.guessing.algebraic import evident

    assert sum(bool(evident(tosses, None)) for tosses in itertools.product((1, -1), repeat=10)) == 8
    assert sum(bool(evident(tosses, None)) for tosses in itertools.product((1, 2), repeat=10)) == 4
    assert gfkit.guess([1, -1] * 4).status == gfkit.guess([1, -1] * 4 + [1, 1]).status == "unknown"


@pytest.mark.parametrize(
    ("poly", "cause"),
    [
        ("F = (1-sqrt(1-4x))/(2x)", "sqrt"),
        (r"F = \frac{1-\sqrt{1-4x}}{2x}", "sqrt"),
        ("F = √(1-4x)", "sqrt"),
        ("F = xexp(x)", "exp"),
        ("F = 3!*x", "factorial"),
    ],
)
def test_a_function_in_a_polynomial_is_named(poly, cause):
    with pytest.raises(gfkit.InputError, match=f"{cause} cannot be part of a polynomial"):
        gfkit.verify(CATALAN, poly)


@pytest.mark.parametrize("text", ["3!*x", "3! x", "x*3!"])
def test_a_factorial_makes_a_formula(text):
    assert gfkit.count(text, 2) == [0, 6, 0]


@pytest.mark.parametrize(
    "text",
    ["words on a, b; avoid ab", "Catalan", "paths with steps 1, -1", "lines that go up/down", "S -> a S b | e", "???"],
)
def test_an_error_about_the_text(text):
    with pytest.raises(gfkit.InputError, match=re.escape(f"the text '{text}' is not understood")):
        gfkit.count(text, 3)


@pytest.mark.parametrize("name", ["absent.rule", "notes.md", "data/catalan", "../x", "~/absent", r"C:\data\catalan"])
def test_an_error_about_the_file(name):
    with pytest.raises(gfkit.InputError, match="cannot read"):
        gfkit.count(name, 3)


def test_no_advice_changes_a_class():
    with pytest.raises(gfkit.InputError, match="adjacent") as caught:
        gfkit.count("Av(13-2, 123)", 3)
    assert "13-2 is [13]2" in caught.value.remedy and "leave out" not in caught.value.remedy.lower()
    assert [gfkit.count(text, 4)[4] for text in ("Av(1-23)", "Av(1-2-3)")] == [15, 14]


def test_an_endless_generator(monkeypatch):
    monkeypatch.setattr(limits, "TERMS", 50_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 10**6)
    with pytest.raises(gfkit.LimitError, match="50,000 terms"):
        gfkit.guess(itertools.count())
    with pytest.raises(gfkit.LimitError, match="1,000,000 digits"):
        gfkit.count("a(n) = 2*a(n-1)", 3, terms=(2**n for n in itertools.count()))
    with pytest.raises(gfkit.LimitError, match="patterns"):
        gfkit.avoiding(itertools.repeat("012"))


def test_accented_letters_stay_letters():
    assert words("Po\u0301lya, Erdős, Schützenberger") == r"\text{Pólya, Erdős, Schützenberger}"
    assert name_latex("pré") == r"\mathit{pr\textit{é}}"
    command = [sys.executable, "-m", "gfkit", "rule", "axiom été(1); été(k) -> été(k+1)", "--latex"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert r"\textit{é}" in done.stdout.decode()


@needs_pdflatex
def test_latex_has_every_letter_that_is_kept(tmp_path):
    letters = [letter for letter in map(chr, range(128, 0x250)) if is_text_letter(letter)]
    others = "".join(map(chr, [*range(128, 0x460), *range(0x1E00, 0x1F00), *range(0x2010, 0x2270)]))
    lines = [*map(name_latex, letters), *(words(others[at : at + 20]) for at in range(0, len(others), 20))]
    assert "Missing character" not in compiled(display(lines), tmp_path) + (tmp_path / "page.log").read_text("latin-1")


def test_the_manual_says_that_threads_share_a_precision():
    from asymptotics.balls import working_precision

    seen, before = [], flint.ctx.prec
    with working_precision(before + 100):
        (thread := threading.Thread(target=lambda: seen.append(flint.ctx.prec))).start()
        thread.join()
    assert flint.ctx.prec == before
    manual = " ".join((ROOT / "docs/reference/python.md").read_text().split())
    assert seen == [before] or "one precision for the whole process" in manual


LATER_NUMBA = """
import numba, numba.core.caching as caching
numba.__version__ = "0.99.0"
{change}
import gfkit
from gf.residues.compiler import has_numba
print(gfkit.count({rule!r}, 6, checkpoint={folder!r}), has_numba())
"""
CHANGES = {
    "no private options or cache": (
        "import gf.residues.compiler; gf.residues.compiler.uncounted = dict\n"
        "del caching.Cache._guard_against_spurious_io_errors",
        True,
    ),
    "a module has moved": ("import sys; numba.njit(lambda: 0)(); sys.modules['numba.core.typeconv'] = None", False),
    "our types do not compile": ("numba.njit(lambda: 0)(); del numba.core.cgutils.create_struct_proxy", False),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHANGES)
def test_a_later_numba(name, tmp_path):
    change, is_used = CHANGES[name]
    script = LATER_NUMBA.format(change=change, rule=CATALAN, folder=str(tmp_path / "work"))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.stdout == f"[1, 1, 2, 5, 14, 42, 132] {is_used}\n", done.stderr
    assert not is_used or not list(tmp_path.rglob("*.nb[ci]"))


def test_a_kernel_without_the_private_parts_of_numba(monkeypatch):
    from numba.core import caching, cpu

    from gf.residues import compiler

    monkeypatch.delattr(caching.Cache, "_guard_against_spurious_io_errors")
    with monkeypatch.context() as patch:
        patch.setattr(cpu, "CPUTargetOptions", object)
        doubled = compiler.kernel(lambda x: 2 * x)
    assert doubled(4) == 8 and "_nrt" not in doubled.targetoptions and doubled.stats.cache_path is None


def test_numbers_convert_to_mpmath():
    result = gfkit.asymptotics(CATALAN, digits=50, order=2)
    constant, before = result.constants[0], mpmath.mp.prec
    whole = mpmath.mpmathify(constant)
    assert mpmath.mp.prec == before and mpmath.mpf(result.growth) == 4 and mpmath.mpf(result.exponent) == -1.5
    with mpmath.workdps(60):
        for value in (whole, mpmath.mpf(constant), -mpmath.mpf(result.expansion[1].constants[0]) * 8 / 9):
            assert abs(value * mpmath.sqrt(mpmath.pi) - 1) < mpmath.mpf(10) ** -49
    assert isinstance(constant, Decimal) and pickle.loads(pickle.dumps(constant)) == constant
    assert repr(result.exponent) == repr(Fraction(-3, 2))
    estimate = gfkit.asymptotics(gfkit.count(CATALAN, 40), method="terms")
    assert abs(mpmath.mpf(estimate.growth) - 4) <= mpmath.mpf(estimate.growth_error)


def test_the_figure_in_the_readme_is_that_of_its_table():
    table = (ROOT / "docs/reference/accuracy.md").read_text()
    rows = re.findall(r"^\| Held out \| \d+ \| (\d+)/(\d+) \|", table, re.MULTILINE)
    within, claims = (sum(map(int, column)) for column in zip(*rows))
    readme = (ROOT / "README.md").read_text()
    assert f"{within} of {claims} claims" in readme and "families used in tuning" in readme
