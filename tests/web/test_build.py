"""What the build script refuses, and what it puts in a site."""

import re

import pytest

from web import build


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    for target in (tmp_path, tmp_path / "index.html"):
        with pytest.raises(build.Failure, match="new or empty folder"):
            build.build(target)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_a_missing_npm_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(build.Failure, match="npm is not installed"):
        build.build(tmp_path / "site")
    assert list(tmp_path.iterdir()) == []


def test_all_that_is_shipped_has_its_licence(site):
    licences = (site / "licences.txt").read_text("utf-8").replace("_", "-")
    wheels = re.findall(r"^([\w-]+)==", (build.WEB / "requirements.txt").read_text(), re.M)
    assert wheels and [name for name in (*wheels, "Pyodide", "gmp", "mpfr") if name not in licences] == []
