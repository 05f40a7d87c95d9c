"""What each command prints with `--latex` compiles in a plain article, and stays within its margins."""

import re

import pytest

import gfkit
from gf.syntax.printing.latex import equations_lines
from gfkit.cli import COMMANDS, run
from gfkit.render.formulas import as_polynomial, collected_latex
from gfkit.render.typesetting import prose
from tests.cases import EXAMPLES, ROOT, names
from tests.gfkit.render.latex import compiled, needs_pdflatex

CATALAN = "rules/catalan.rule"
CERTIFICATE = "certificates/inv-100-102.json"
TOLERANCE = 10  # Points by which a line may enter the margin.

CALLS = {
    "count": [[CATALAN, "-n", "150"], ["--avoid", "010", "-n", "12", "--mod", "7"]],
    "equations": [["rules/inv-102-201.rule"], ["rules/gessel.rule"], ["equations/inv-100-102.eq"]],
    "solve": [
        ["--avoid", "102,201", "--steps"],
        ["--avoid", "102,210", "--steps"],
        ["--avoid", "000,102", "--steps", "--method", "groebner"],
        ["--avoid", "000,102", "--series", "A(x,y)"],
        ["--avoid", "102,210", "--series", "B1(x,y)"],
        ["--avoid", "102,210", "--series", "C2(x,y)"],
        ["equations/inv-010-102.eq", "--steps"],
        ["equations/planar-maps.eq", "--steps"],
        ["equations/bell.eq", "--method", "kernel"],
    ],
    "verify": [[CATALAN, "--poly", text] for text in ("x F^2 - F + 1", "(F - 2)(x F^2 - F + 1)", "x F^3 - F + 1")],
    "rule": [["Av(1342, 2341)"], ["--avoid", "102,201"], [CATALAN]],
    "recurrence": [
        ["rules/baxter.rule", "--steps"],
        ["rules/perm-1234.rule", "--steps"],
        [CATALAN],
        ["E.g.f.: exp(x/(1-x))"],
    ],
    "check": [[CERTIFICATE]],
    "guess": [
        ["rules/fibonacci.rule", "-n", "30"],
        ["--avoid", "102,210", "-n", "60"],
        ["--avoid", "102,201", "-n", "60", "--to", "recurrence"],
        ["--avoid", "000,102", "-n", "60", "--to", "dfinite"],
        ["rules/bell.rule", "-n", "20"],
    ],
    "asymptotics": [
        ["--avoid", "000,102", "--order", "3"],
        ["rules/dyck-by-length.rule", "--digits", "100"],
        ["--avoid", "110,201", "-n", "50"],
        ["--avoid", "010"],
    ],
    "term": [[CATALAN, "1000"], [CATALAN, "10^5", "--mod", "10^9+7"]],
    "tree": [[CATALAN, "-n", "3"], ["--avoid", "102,201"], ["--avoid", "000,102"]],
    "distribution": [["F(x,u) = 1/(1 - u*x*C(x)), where C(x) = 1 + x*C(x)^2", "-n", "40"]],
    "classes": [[]],
    "report": [[CATALAN]],
    "audit": [[str(ROOT / "tests" / "data" / "entries" / "oeis" / "A114464.seq")]],
}


def assert_fits(command, calls, folder, capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    pages = []
    for arguments in calls:
        assert run([command, *arguments, "--latex"]) in (0, 1)
        pages.append(capsys.readouterr().out)
        assert "\\begin{" in pages[-1]
    log = compiled("\n\\clearpage\n".join(pages), folder)
    excesses = re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log)
    assert max(map(float, excesses), default=0) <= TOLERANCE, log


@needs_pdflatex
@pytest.mark.parametrize("command", COMMANDS)
def test_every_command(command, tmp_path, capsys, monkeypatch):
    assert_fits(command, CALLS[command], tmp_path, capsys, monkeypatch)


@needs_pdflatex
@pytest.mark.slow
@pytest.mark.parametrize("name", names("linear"))
def test_the_steps_of_the_linear_examples(name, tmp_path, capsys, monkeypatch):
    assert_fits("solve", [[name, "--steps"]], tmp_path, capsys, monkeypatch)


def test_jupyter_gets_the_steps_as_one_display_with_long_polynomials_summarised():
    steps = gfkit.solve(EXAMPLES / "rules/inv-102-201.rule").steps
    assert steps._repr_latex_().count("\\begin{") == 1
    assert "340006" not in steps._repr_latex_() + repr(steps)
    assert "340006" in steps.as_latex() and "340006" in str(steps)


def test_formulas_in_sentences_are_set_whole_and_words_stay_words():
    assert prose("A node has a weight x^level * y^(k + 1).") == [
        r"\text{A node has a weight }{x^{\mathit{level}} \, y^{k + 1}}\text{.}"
    ]
    assert prose("word " * 14 + "y = Y")[1] == "{y = Y}"
    assert prose(r"\x{x^^41}") == [r"\backslash \text{x}\{\text{x}\hat{\ }\hat{\ }\text{41}\}"]


def test_small_coefficients_are_factored():
    polynomial = as_polynomial("-3x(x - 2)^2 (2x - 1)^2 F + (x^2 + 1) F^2 + 1")
    assert collected_latex(polynomial) == ["(x^{2} + 1) F^{2} - 3 x (x - 2)^{2} (2 x - 1)^{2} F + 1"]


def test_a_closed_form_too_long_for_a_fraction_is_given_in_parts():
    solution = gfkit.solve("F(x) = 1/(1 - " + " - ".join(f"{k}*x^{k}" for k in range(1, 20)) + ")")
    assert r"F(x) = \frac{p}{r}" in solution.as_latex() and r"p = 1 \\" in solution.as_latex()
    assert "r = 1 - x - 2 x^{2}" in solution.as_latex()


def test_lines_do_not_break_inside_short_brackets():
    equations = gfkit.Equations.parse("F(x) = " + " + ".join(f"{k}*x*(1 - x)*(2 - x)" for k in range(2, 20)))
    lines = equations_lines(equations)
    assert len(lines) > 1 and all(line.count("(") == line.count(")") for line in lines)
