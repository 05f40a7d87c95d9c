"""The notebooks run, their assertions hold, and what is stored in them is what they print."""

import re

import pytest

nbformat = pytest.importorskip("nbformat")
pytest.importorskip("nbclient")

from notebooks.refresh import NOTEBOOKS, executed  # noqa: E402

SLOW = {
    "2-closed-forms",
    "3-appendix",
    "4-conjectures",
    "5-tables",
    "6-survey",
    "7-recurrences",
    "8-sums",
    "9-objects",
    "10-laws",
}
OUTSIDE_THE_API = re.compile(r"(?:from|import) (?:gfkit\.|(?:gf|kernel|asymptotics)\b)|\._[a-z]")
OF_ONE_RUN = re.compile(r"/(?:home|root|tmp|usr|work|Users)/|[A-Z]:\\\\Users|\d\d:\d\d:\d\d| at 0x")


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def shown(notebook):
    """Text and formulas. Pictures differ between versions of Matplotlib, so only their presence counts."""
    bundles = (output.get("data") or {"text/plain": output.text} for output in outputs(notebook))
    return [
        "a picture"
        if "image/png" in data
        else data.get("text/latex") or data.get("text/markdown") or data["text/plain"]
        for data in bundles
    ]


@pytest.mark.parametrize("path", [path for path in NOTEBOOKS if path.stem not in SLOW], ids=lambda path: path.stem)
def test_a_quick_notebook_passes_its_assertions(path, tmp_path):
    kinds = {kind for output in outputs(executed(path, tmp_path)) for kind in output.get("data") or [output.name]}
    assert {"text/latex", "image/png"} <= kinds and "stderr" not in kinds


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_passes_its_assertions_and_prints_what_it_holds(path, tmp_path):
    fresh = executed(path, tmp_path)
    assert shown(fresh) == shown(nbformat.read(path, as_version=4)), "run: python notebooks/refresh.py"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [
        output for output in outputs(notebook) if output.output_type == "error" or output.get("name") == "stderr"
    ]
    assert not [cell for cell in code if OUTSIDE_THE_API.search(cell.source) or cell.metadata]
    assert not OF_ONE_RUN.search("\n".join([*shown(notebook), *(cell.source for cell in notebook.cells)]))
    for cell in notebook.cells:
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))\)", cell.source):
            assert (path.parent / target).exists()


def test_all_notebooks_are_found():
    assert len(NOTEBOOKS) == 10 and {path.stem for path in NOTEBOOKS} > SLOW
