"""Time limits and counts where there are no children and no threads, as in a browser."""

import itertools
import math
import os
import threading

import pytest

import gfkit
from gf import platform
from gf.errors import OutOfReach
from gf.progress import listening, report
from gf.residues.threads import on_threads
from gfkit.api.reports import parts
from gfkit.deadline import in_turn, run_within, seconds_left, time_limit


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    monkeypatch.setattr(platform, "HAS_CHILDREN", False)
    monkeypatch.setattr(platform, "HAS_THREADS", False)
    monkeypatch.setattr(os, "fork", None, raising=False)
    monkeypatch.setattr(threading.Thread, "start", None)


def spins(log):
    while True:
        log.append(0)
        try:
            report("spinning", len(log) - 1)
        except Exception:
            return "the work caught its own end"


def tries_for(seconds):
    try:
        return run_within(seconds, spins, [])
    except OutOfReach:
        return "gave up"


def two_then_spins():
    with time_limit(1000):
        yield 1
        yield 2
        spins([])


def test_work_stops_at_a_report_and_leaves_its_arguments():
    log, heard = [], []
    with listening(lambda *news: heard.append(news)), pytest.raises(OutOfReach, match=r"0.2 s ran out.*spinning"):
        run_within(0.2, spins, log)
    assert log == [] and heard[:2] == [("spinning", 0, None), ("spinning", 1, None)]


def test_each_limit_ends_its_own_work():
    assert run_within(60, tries_for, 0.02) == "gave up"
    with pytest.raises(OutOfReach, match="0.02 s ran out"):
        run_within(0.02, tries_for, 60)
    assert run_within(60, seconds_left) is None


def test_values_come_in_turn():
    values = in_turn([60, 60, 0.02], two_then_spins)
    assert [next(values), seconds_left(), next(values)] == [1, None, 2]
    with pytest.raises(OutOfReach, match="0.02 s ran out"):
        next(values)
    assert list(in_turn(itertools.repeat(60), iter, [1, 2])) == [1, 2]


def test_a_report_goes_on_after_a_part_that_ran_out(monkeypatch):
    monkeypatch.setattr(parts, "_allowed", lambda end, left: 0.05 if left == 3 else None)
    monkeypatch.setitem(parts._PARTS, "solve", ("Generating function", lambda *_: spins([])))
    found = gfkit.report("a(n) = 2*a(n-1), a(0) = 1")
    assert "time limit" in found["solve"].reason and found["recurrence"].status == "proved"


def test_calls_and_counts_need_no_thread():
    assert list(on_threads([lambda: "a", lambda: "b"], 2, print)) == [(0, "a"), (1, "b")]
    assert gfkit.count("T = Z * Set(T), labelled", 90)[90] == 90**89
    assert gfkit.count("C = 1 + x*C^2", 30, timeout=60)[30] == math.comb(60, 30) // 31
