"""The site's own copy of the library, under Pyodide in Node: on 32-bit words, with one thread and no child."""

import json
import re
import subprocess
import tarfile

import pytest

import gfkit
from tests.cases import ROOT
from tests.web import exchange
from web import build


@pytest.fixture(scope="module")
def python(site, tmp_path_factory):
    """Runs a script of this folder, and gives its output. The checkout is /checkout there, and `python.work` /work."""
    work, manifest = tmp_path_factory.mktemp("pyodide"), json.loads((site / build.MANIFEST).read_text())
    for name, pack in manifest["packs"].items():
        with tarfile.open(site / pack["file"]) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(work / name)
    build.fetch_wheels(ROOT / "tests/web/requirements.txt", work / "tools")
    mounts = {name: work / name for name in (*manifest["packs"], "tools")} | {"checkout": ROOT, "work": work}

    def run(script, *arguments):
        runtime = site / manifest["pyodide"], site / manifest["stdlib"]
        node, *rest = build.python_command(*runtime, mounts, f"/checkout/tests/web/{script}", *arguments)
        # Tests of the limits on nesting need Python's limit on recursion to come before Node's.
        done = subprocess.run([node, "--stack-size=3900", *rest], capture_output=True, text=True)
        assert done.returncode == 0, (done.stdout + done.stderr)[-10_000:]
        return done.stdout

    run.work = work
    return run


def test_certificates_from_either_platform_check_on_the_other(python):
    python("exchange.py", "/work/exchanged.json")
    theirs = json.loads((python.work / "exchanged.json").read_text())
    assert theirs["largest index"] == 2**31 - 1
    assert theirs["verdicts"] == exchange.verdicts()
    assert "proved" in theirs["verdicts"].values() and theirs["verdicts"]["av-1342.json"] != "proved"
    statuses = {text: made and gfkit.check(made).status for text, made in theirs["made"].items()}
    assert statuses == {text: "proved" for _, text in exchange.PROBLEMS}


def test_a_sample_of_the_suite(python):
    assert int(re.findall(r"(\d+) passed", python("sample.py"))[-1]) > 300
