"""Descriptions of paths in every command."""

import json
from math import comb

import pytest

import gfkit
from gfkit.cli import run
from gfkit.sources.kinds import paths

HILLS = "Dyck(peak at height 1)"
FINE = [1, 0, 1, 2, 6, 18, 57, 186]


@pytest.mark.parametrize(
    "arguments",
    [
        ["count"],
        ["count", "--list", "3"],
        ["rule"],
        ["equations"],
        ["tree"],
        ["solve", "--steps", "--timeout", "60"],
        ["recurrence", "--steps"],
        ["verify", "--poly", "x*(x + 2)*F^2 - (2*x + 1)*F + 1"],
        ["guess"],
        ["asymptotics"],
    ],
    ids=" ".join,
)
def test_every_result_says_what_was_counted(capsys, arguments):
    assert run([arguments[0], HILLS, *arguments[1:], "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert "that avoid U@D at height 1, by the number of steps U" in fields["counted"]
    assert fields["status"] == ("conjectured" if arguments[0] == "guess" else "proved")


def test_the_rule_and_the_equations_read_back_and_tell_their_labels():
    for text in (str(gfkit.rule(HILLS)), str(gfkit.equations(HILLS))):
        assert gfkit.count(text, 7) == FINE and "D at height 1 may not come next" in text


def test_another_series_of_the_equations():
    solution = gfkit.solve("Dyck", series="Q0(x,1)")
    assert (
        solution.terms(6) == [comb(2 * n, n) for n in range(7)] and gfkit.check(solution.certificate).status == "proved"
    )


def test_long_walks_are_counted_by_their_recurrence(monkeypatch):
    monkeypatch.setattr(paths, "count_rule", None)
    assert gfkit.count("Quadrant(N, E, S, W)", 1000)[1000] == comb(1000, 500) * comb(1001, 501)


@pytest.mark.parametrize(
    ("text", "n", "objects"),
    [
        (HILLS, 3, ["UUUDDD", "UUDUDD"]),
        ("letters 0, 1; avoid 11", 2, ["00", "01", "10"]),
        ("steps U = 1, D = -k for k >= 1; excursions", 3, ["U U D(-2)"]),
        ("Quadrant(W, S, NE)", 2, ["NE W", "NE S", "NE NE"]),
    ],
)
def test_lists(text, n, objects):
    assert gfkit.count(text, list=n) == objects


def test_a_picture_has_each_path(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    objects = gfkit.count("Schroeder()", list=1, timeout=60)
    assert [path.points() for path in objects] == [[(0, 0), (1, 1), (2, 0)], [(0, 0), (2, 0)]]
    [axes] = objects.plot().axes
    assert [text.get_text() for text in axes.texts] == ["UD", "H"]
    assert [len(line) for line in axes.collections[2].get_segments()] == [3, 2]
    assert run(["count", "Quadrant(N, E)", "--list", "2", "--plot", str(tmp_path / "walks.svg")]) == 0
    assert "<svg" in (tmp_path / "walks.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Dyck"], "one size"),
        (["letters a, b", "--list", "2"], "not drawn"),
        ([HILLS, "--list", "1"], "no object"),
        (["Dyck", "--list", "8"], "limit of 500"),
    ],
)
def test_no_picture(tmp_path, capsys, arguments, cause):
    pytest.importorskip("matplotlib")
    assert run(["count", *arguments, "--plot", str(tmp_path / "paths.png")]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())
