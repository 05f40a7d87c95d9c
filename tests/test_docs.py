"""The examples in the manual and the docstrings print what they show, and what the manual points to exists.

A `pycon` block is a doctest whose output may hold blank lines. In a `console` block, `$` starts a command and the lines
below it are its standard output and then its standard error. In both, `...` matches anything. No shell runs: a command
is a pipeline of `gfkit`, `cat`, `echo`, `head` and `tail`, perhaps ending in `> FILE`, or else `echo $?`. The blocks of
a page run in order and share their variables, in a scratch directory that holds the checkout's examples and data.
"""

import doctest
import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import gfkit
from tests.cases import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^( *)```(pycon|console) *\n(.*?)^\1```", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
PROGRESS = re.compile(r"^\[\d+ s\] .*\n", re.M)
FENCED = re.compile(r"^( *)```.*?^\1```", re.M | re.S)
FOLDERS = ("asymptotics", "benchmarks", "docs", "examples", "gf", "gfkit", "kernel", "notebooks", "tests", "web")
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *(page for folder in FOLDERS for page in sorted((ROOT / folder).rglob("*.md")))]
SOURCES = [source for folder in FOLDERS for source in (ROOT / folder).rglob("*") if source.suffix in (".py", ".cpp")]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    """Of a notebook, the cells of prose."""
    text = page.read_text("utf-8")
    if page.suffix != ".ipynb":
        return text
    return "\n\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown")


def run_program(words, given):
    """Its standard output, standard error and exit status."""
    match words:
        case ["gfkit", *arguments]:
            environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "COLUMNS": "80"}
            command = [sys.executable, "-m", "gfkit", *arguments]
            done = subprocess.run(
                command, input=given, capture_output=True, encoding="utf-8", env=environment, timeout=300
            )
            assert "Traceback" not in done.stderr, done.stderr
            return done.stdout, PROGRESS.sub("", done.stderr), done.returncode
        case ["cat", *names]:
            return "".join(Path(name).read_text("utf-8") for name in names), "", 0
        case ["echo", *text]:
            return " ".join(text) + "\n", "", 0
        case ["head" | "tail" as end, *options] if found := re.fullmatch(r"-(?:n ?)?(\d+) ?(.*)", " ".join(options)):
            lines = (Path(found[2]).read_text("utf-8") if found[2] else given).splitlines(keepends=True)
            return "".join(lines[: int(found[1])] if end == "head" else lines[-int(found[1]) :]), "", 0
    raise AssertionError(f"the documentation's tests cannot run {shlex.join(words)}")


def run_pipeline(line):
    """What a terminal would show, and the exit status."""
    words = shlex.split(line.replace("\\\n", " "), comments=True)
    words, target = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
    output, errors, status, start = "", "", 0, 0
    for end in [*(index for index, word in enumerate(words) if word == "|"), len(words)]:
        output, error, status = run_program(words[start:end], output)
        errors, start = errors + error, end + 1
    if target:
        Path(target).write_text(output, "utf-8")
    return ("" if target else output) + errors, status


def failures(text, name):
    """A report on each example that prints something else than it shows."""
    reports, variables, status = [], {}, 0
    for block in BLOCK.finditer(text):
        body, line = textwrap.dedent(block[3]), text.count("\n", 0, block.start(3))
        assert body.startswith(">>> " if block[2] == "pycon" else "$ "), f"{name}, line {line}: no prompt"
        if block[2] == "pycon":
            body = re.sub(r"\n(?=\n+(?!>>>)[^\n])", "\n<BLANKLINE>", body)
            examples = doctest.DocTestParser().get_doctest(body, variables, name, name, line)
            doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(examples, out=reports.append, clear_globs=False)
            variables = examples.globs
            continue
        for command, shown in COMMAND.findall(body):
            printed, status = (f"{status}\n", 0) if command == "echo $?" else run_pipeline(command)
            if not doctest.OutputChecker().check_output(shown, printed, FLAGS):
                reports.append(f"{name}, block at line {line}: $ {command}\nShown:\n{shown}Printed:\n{printed}")
    return reports


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for folder in ("examples", "docs", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=name_of)
def test_page(page, scratch):
    if reports := failures(text_of(page), name_of(page)):
        pytest.fail("\n".join(reports), pytrace=False)


def test_wrong_examples_are_noticed(scratch):
    page = (
        "```pycon\n>>> a = 2\n```\n```pycon\n>>> a + 1\n{}\n```\n"
        "```console\n$ echo 'a | b' | head -n 1 > note\n$ cat note\n{}\n$ gfkit nonsense\n...\n$ echo $?\n{}\n```\n"
    )
    assert failures(page.format(3, "a | b", 2), "page") == []
    assert len(failures(page.format(4, "a", 0), "page")) == 3


def public_functions():
    """Those of `gfkit`, and those that make one of its classes from a text."""
    named = {name: getattr(gfkit, name) for name in gfkit.__all__}
    makers = {f"{name}.parse": value.parse for name, value in named.items() if hasattr(value, "parse")}
    return {name: value for name, value in named.items() if not inspect.isclass(value)} | makers


@pytest.mark.parametrize("name", public_functions())
def test_each_public_function_has_an_example_that_needs_only_public_names(name, scratch):
    names = {public: getattr(gfkit, public) for public in gfkit.__all__}
    text = inspect.getdoc(public_functions()[name]) or ""
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    assert any(f"{name}(" in example.source and doctest.SKIP not in example.options for example in examples.examples)
    assert doctest.DocTestRunner(verbose=False).run(examples).failed == 0


def links(page):
    """The file and the anchor of each link within the project."""
    prose = re.sub(r"`[^`]*`|\$[^$]*\$", "", FENCED.sub("", text_of(page)))
    found = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose)
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in found]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", text_of(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    return [
        (file, anchor) for file, anchor in links(page) if not file.exists() or anchor and anchor not in anchors(file)
    ]


def missing_paths(text):
    """Of the paths from the root, the modules after `python -m`, and the names of Python files."""
    paths = re.findall(rf"(?<![\w/.])(?:{'|'.join(FOLDERS)}|\.ci)/[\w./*-]*[\w/]", text)
    modules = [module.replace(".", "/") for module in re.findall(r"python -m ([\w.]*\w)", text)]
    files = re.findall(r"`(\w+\.py)\b", text)
    return [
        *(path for path in paths if not any(ROOT.glob(path))),
        *(module for module in modules if not (ROOT / module).is_dir() and not (ROOT / f"{module}.py").exists()),
        *(file for file in files if file not in {source.name for source in SOURCES}),
    ]


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS, ids=name_of)
def test_links_and_paths_lead_somewhere(page):
    assert broken_links(page) == []
    assert missing_paths(text_of(page)) == []


def test_the_pages_that_the_source_cites_exist():
    cited = [(name_of(source), page) for source in SOURCES for page in re.findall(r"docs/[\w/-]+\.md", text_of(source))]
    assert cited and [(source, page) for source, page in cited if not (ROOT / page).exists()] == []


def test_wrong_links_and_paths_are_noticed(tmp_path):
    (page := tmp_path / "page.md").write_text("## 1. A `b`\n[](#1-a-b) [](page.md#1-a-b) [](page.md#c) [](other.md)")
    assert broken_links(page) == [(page, "c"), (tmp_path / "other.md", "")]
    text = "`gf/errors.py`, gf/none/ and `python -m tests.none`; `python -m tests.draws`, `errors.py` or `none.py`."
    assert missing_paths(text) == ["gf/none/", "tests/none", "none.py"]


def test_the_manual_lists_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.rglob("*.md")) - {index, *(file for file, _ in links(index))} == set()


@pytest.mark.parametrize("page", sorted(set(DOCS.glob("*.md")) - {DOCS / "code-map.md"}), ids=name_of)
def test_a_task_opens_with_an_example(page):
    example = BLOCK.search(text := text_of(page))
    assert example and len(text[: example.start()].split()) < 50


def test_the_readme_is_short():
    assert len(text_of(ROOT / "README.md").split()) < 900
