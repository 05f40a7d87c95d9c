"""The examples in README.md and docs/ print what they show.

A `pycon` block is a doctest whose output may hold blank lines. In a `console` block, `$` starts a command and the lines
below it are its standard output and then its standard error. In both, `...` matches anything. No shell runs: a command
is a pipeline of `gfkit`, `cat`, `echo`, `head` and `tail`, perhaps ending in `> FILE`, or else `echo $?`. The blocks of
a page run in order and share their variables, in a scratch directory that holds the checkout's examples and data.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.cases import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^( *)```(pycon|console) *\n(.*?)^\1```", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
PROGRESS = re.compile(r"^\[\d+ s\] .*\n", re.M)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, scratch):
    if reports := failures(page.read_text("utf-8"), page.name):
        pytest.fail("\n".join(reports), pytrace=False)


def test_wrong_examples_are_noticed(scratch):
    page = (
        "```pycon\n>>> a = 2\n```\n```pycon\n>>> a + 1\n{}\n```\n"
        "```console\n$ echo 'a | b' | head -n 1 > note\n$ cat note\n{}\n$ gfkit nonsense\n...\n$ echo $?\n{}\n```\n"
    )
    assert failures(page.format(3, "a | b", 2), "page") == []
    assert len(failures(page.format(4, "a", 0), "page")) == 3


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+\.\w+|[^)#\s]+/)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
