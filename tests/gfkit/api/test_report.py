import base64
import json
import re
import subprocess
import time
from html.parser import HTMLParser

import nbformat
import pytest
import sympy
from nbclient import NotebookClient

import gfkit
from gf.errors import OutOfReach
from gfkit import deadline
from gfkit.api.reports import parts as report_parts
from gfkit.cli import run
from gfkit.render.documents.mathml import row_html
from gfkit.render.typesetting import words
from gfkit.sources.dispatch import as_source
from gfkit.sources.kinds.rules import RuleSource
from tests.gfkit import work
from tests.gfkit.render.latex import needs_pdflatex

CATALAN = "axiom (1); (k) -> (i) for i in 2..k+1"
MARKUP = "</pre><script>alert(1)</script> $x$ \\input{a} &lt; %"
forks = pytest.mark.skipif(not deadline._fork_is_safe(), reason="the child must inherit a patch")


@pytest.fixture(scope="module")
def catalan():
    return gfkit.report(f"# {MARKUP}\n{CATALAN}")


def printed(capsys, *arguments):
    status = run(arguments)
    return status, capsys.readouterr().out


@pytest.mark.parametrize(
    "source", ["Av(132)", "1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, 41835, 113634"]
)
def test_the_json_is_that_of_each_command(source, capsys):
    whole = json.loads(printed(capsys, source, "--json")[1])
    for name in ("count", "solve", "recurrence", "asymptotics"):
        assert whole[name] == json.loads(printed(capsys, name, source, "--json")[1])
    assert whole["status"] == ("proved" if source.startswith("Av") else "conjectured")


@pytest.mark.parametrize(
    "source",
    [
        CATALAN,
        "x/(1 - x - x^2)",
        "T = 1 + x*T^3",
        "1/(1 - 3*x/2)",
        "E.g.f.: 1/sqrt(1 - 2*x)",
        pytest.param("a(n) = Sum_{k=0..n} binomial(n,k)^3", marks=pytest.mark.slow),
    ],
)
def test_the_lines_for_the_oeis_are_true(source):
    terms = gfkit.count(source, 300)
    *lines, growth = gfkit.report(source)["oeis"].lines
    assert len(lines) >= 1
    for line in lines:
        first = [0, 1] if source.startswith("x/") else terms[:2]
        assert gfkit.count(line, 30, terms=first) == terms[:31], line
    formula, _, named = growth.removeprefix("a(n) ~ ").rstrip(".").partition(", where ")
    values = {name: sympy.Float(value, 30) for name, value in re.findall(r"(\w) = (\d+\.\d+)", named)}
    value = sympy.sympify(formula.replace("n!", "factorial(n)"), values | {"Pi": sympy.pi}).subs("n", 300)
    assert abs(value / terms[300] - 1) < 0.01


def test_a_guess_is_offered_as_a_conjecture():
    found = gfkit.report([2**n + n for n in range(20)])
    assert found["oeis"].lines
    assert all(line.startswith("Conjecture: ") for line in found["oeis"].lines)
    assert "guess" not in found


def test_terms_without_a_recurrence_get_other_equations():
    found = gfkit.report([int(sympy.bell(n)) for n in range(16)])
    assert found["guess"].transformed.kind == "dalgebraic"


def test_a_mark_brings_its_distribution():
    found = gfkit.report("Av(132)", statistic="descents")
    assert found["distribution"].rows[4] == [1, 6, 6, 1]
    assert found["count"].terms[4] == "14"


def test_nothing_is_proved_twice(monkeypatch):
    calls, search = [], RuleSource._proof
    monkeypatch.setattr(RuleSource, "_proof", lambda *given: calls.append(1) or search(*given))
    monkeypatch.setattr("gfkit.api.asymptotic_models.run_within", lambda seconds, job, source: job(source))
    found = list(report_parts._found(as_source(CATALAN), ["solve", "recurrence", "asymptotics"], None))
    assert [section.result.status for section, _ in found] == ["proved"] * 3
    assert len(calls) == 1


@forks
def test_a_part_that_runs_out_of_time_loses_no_other(monkeypatch):
    allowed = {3: 0.2}  # The recurrence is the third part from the end.
    monkeypatch.setitem(report_parts._PARTS, "recurrence", ("Recurrence", lambda *_: time.sleep(100)))
    monkeypatch.setattr(report_parts, "_allowed", lambda end, left: allowed.get(left + 1))
    found = gfkit.report(CATALAN)
    assert "time limit" in found["recurrence"].reason
    assert [found[name].status for name in ("count", "solve", "asymptotics")] == ["proved"] * 3


def test_values_come_in_turn_until_one_is_late():
    values = deadline.in_turn([60, 60, 0.1], work.counts_and_hangs)
    assert (next(values), next(values)) == (1, 2)
    with pytest.raises(OutOfReach, match="time limit of 0.1 s"):
        next(values)


def test_a_source_without_a_value_is_an_error():
    with pytest.raises(gfkit.InputError, match="n = 3"):
        gfkit.report("a(n) = Sum_{k=0..n} 1/(k - 3)")


def test_the_short_form(capsys, tmp_path, monkeypatch):
    status, text = printed(capsys, "--avoid", "001")
    assert status == 0
    assert "Generating function: proved" in text
    assert run(["slove", CATALAN]) == 2
    assert "No such command 'slove'" in capsys.readouterr().err
    monkeypatch.chdir(tmp_path)
    (tmp_path / "powers").write_text("1/(1 - 2*x)")
    assert "Terms: proved by counting, from a(0)\n  1, 2, 4, 8," in printed(capsys, "powers")[1]


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", "not the name of a report"), ("no/a.html", "no directory")])
def test_a_bad_output_is_refused_first(name, cause, tmp_path):
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.report("not even a source", output=tmp_path / name)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def test_the_page_stands_alone_and_holds_its_certificates(catalan, tmp_path):
    catalan.save(tmp_path / "a.html")
    page = Page((tmp_path / "a.html").read_text("utf-8"))
    assert {"math", "mfrac", "msqrt", "img"} <= page.tags
    assert "script" not in page.tags
    assert MARKUP in page.text
    assert all(address.startswith("data:") for address in page.addresses)
    saved = [json.loads(base64.b64decode(a.partition(",")[2])) for a in page.addresses if "json" in a[:30]]
    assert [gfkit.check(certificate).status for certificate in saved] == ["proved", "proved"]


@pytest.mark.parametrize("row", [words(MARKUP), r"\href{javascript:a}{b}", r"\text{<script>}", r"\frac{<b>"])
def test_text_stays_text_in_mathml(row):
    page = Page(row_html(row))
    assert not page.addresses
    assert all(tag.startswith("m") or tag in ("code", "wbr") for tag in page.tags)


@needs_pdflatex
def test_the_article_compiles(catalan, tmp_path):
    catalan.save(tmp_path / "a.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-1500:]


@pytest.mark.slow
def test_the_notebook_computes_what_it_shows(catalan, tmp_path):
    def texts(notebook):
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        return [output.get("text", "").strip() or output.data.get("text/latex") for output in outputs]

    catalan.save(tmp_path / "a.ipynb")
    notebook = nbformat.read(tmp_path / "a.ipynb", 4)
    nbformat.validate(notebook)
    assert not any("script" in cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    stored = texts(notebook)
    assert texts(NotebookClient(notebook, timeout=300).execute()) == stored
