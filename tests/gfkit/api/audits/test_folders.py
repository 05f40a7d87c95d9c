"""Several entries, A-numbers, and the forms of the output. The only server is one that these tests start."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import gfkit
from gfkit.api.audits import audit as auditing
from gfkit.cli import run
from gfkit.sources.entries import library
from tests.gfkit.api.audits.made_up import ENTRIES, entry

THREES = entry([3**n for n in range(12)], "a(n) = 3*a(n-1).", number="A900003")
SUMS = entry([(3 ** (n + 1) - 1) // 2 for n in range(12)], "a(n) = Sum_{k=0..n} A900003(k).", "G.f.: 1/(1-4*x+3*x^2).")


@pytest.fixture(autouse=True)
def _nowhere(monkeypatch):
    monkeypatch.delenv("GFKIT_OEIS", raising=False)
    monkeypatch.delenv("GFKIT_OEIS_URL", raising=False)
    monkeypatch.setattr(library, "SITE", "no site")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "oeis" / "seq" / "A900").mkdir(parents=True)
    (tmp_path / "oeis" / "seq" / "A900" / "A900003.seq").write_text(THREES)
    (tmp_path / "oeis" / "A900001.txt").write_text(SUMS)
    return tmp_path / "oeis"


def test_a_number_is_a_source_and_stands_in_formulas(folder, monkeypatch, caplog):
    assert gfkit.count("A900001", 13, oeis=folder)[-1] == (3**14 - 1) // 2
    assert "it uses A900003" in caplog.text
    assert gfkit.verify("A900003(n+1) - 1", equals="2*A900001(n)", oeis=folder).status == "proved"
    with pytest.raises(gfkit.InputError, match="nowhere to look it up"):
        gfkit.count("A900003", 3)
    monkeypatch.setenv("GFKIT_OEIS", str(folder))
    assert gfkit.count("G.f.: c(x)^2, where c(x) is the g.f. of A900003", 2) == [1, 6, 27]
    with pytest.raises(gfkit.InputError, match="A900004 is not in"):
        gfkit.count("a(n) = A900004(n)", 3)


def test_entries_that_define_each_other(tmp_path):
    for own, other in (("A900001", "A900002"), ("A900002", "A900001")):
        (tmp_path / own).write_text(entry(range(12), f"a(n) = {other}(n).", number=own))
    assert gfkit.audit("A900001", oeis=tmp_path).lines[0].verdict == "not read"


def test_a_folder_with_bad_entries_and_a_checkpoint(folder, tmp_path, monkeypatch):
    (folder / "empty.txt").write_text("")
    (folder / "binary.seq").write_bytes(bytes(range(256)))
    found = gfkit.audit(folder, jobs=1, checkpoint=tmp_path / "kept")
    assert [(audit.id, audit.status, bool(audit.error)) for audit in found] == [
        ("A900001", "proved", False),
        *[(None, "unknown", True)] * 2,
        ("A900003", "given", False),
    ]
    assert found.entries[0].lines[0].uses == ("A900003",)
    assert len(found.as_json()["summary"]["not_audited"]) == 2
    first, second = sorted((tmp_path / "kept").iterdir())
    second.write_text(second.read_text()[:40])
    again, real = [], auditing.audit_of
    monkeypatch.setattr(auditing, "audit_of", lambda entry, *rest: again.append(entry.id) or real(entry, *rest))
    assert gfkit.audit(folder, jobs=1, checkpoint=tmp_path / "kept") == found
    assert again == ["A900003"]


@pytest.mark.slow
def test_results_survive_a_killed_run(tmp_path):
    kept = tmp_path / "kept"
    words = [sys.executable, "-m", "gfkit", "audit", str(ENTRIES / "oeis"), "--json", "--checkpoint", str(kept)]
    with subprocess.Popen([*words, "--jobs", "2"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not list(kept.glob("*.json")):
            time.sleep(0.05)
        process.send_signal(getattr(signal, "SIGKILL", signal.SIGTERM))
    before = {path: os.stat(path).st_mtime_ns for path in kept.glob("*.json")}
    summary = json.loads(subprocess.run(words, capture_output=True).stdout)["summary"]
    assert 0 < len(before) < 9 and before == {path: os.stat(path).st_mtime_ns for path in before}
    assert (summary["entries"], summary["definition"], summary["refuted"]) == (9, 9, 0)
    assert summary["proved"] >= 33 and summary["with_proved_conjectures"] == ["A114464", "A208545"]


@pytest.mark.slow
def test_on_a_cluster(folder):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as own:
        assert gfkit.audit(folder, scheduler=own.scheduler_address) == gfkit.audit(folder, jobs=1)


def test_an_entrys_text_stays_text(tmp_path, capsys):
    (path := tmp_path / "entry.txt").write_text(entry(range(9), "<script>x</script> \\input{f} 5% \x1b[2J"))
    assert run(["audit", str(path), "-o", str(tmp_path / "a.html")]) == 1
    assert "\x1b" not in capsys.readouterr().out
    assert "<script>" not in (page := (tmp_path / "a.html").read_text("utf-8")) and "&lt;script&gt;" in page
    found = gfkit.audit(path, output=tmp_path / "a.tex")
    assert "\\input" not in (latex := (tmp_path / "a.tex").read_text("utf-8")) and found.as_latex() in latex
    assert json.loads(json.dumps(found.as_json()))["lines"][0]["text"].startswith("<script>")


@pytest.mark.parametrize(
    ("given", "cause"),
    [("just\nwords", "no entry"), ("missing.txt", "cannot read"), ([], "no entries"), (5, "cannot be")],
)
def test_what_is_no_entry(given, cause):
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.audit(given)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """It gives the replies in its list, in turn: a status, a body and a delay."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            own.requests.append((self.path, time.time()))
            status, body, delay = own.replies.pop(0)
            time.sleep(delay)
            with suppress(OSError):
                self.send_response(status)
                self.send_header("Content-Length", str(len(body) + 9 * body.endswith("cut")))
                self.end_headers()
                self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    own = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    own.requests, own.replies, own.daemon_threads = [], [], False
    (thread := threading.Thread(target=own.serve_forever, args=(0.01,))).start()
    monkeypatch.setenv("GFKIT_OEIS_URL", f"http://127.0.0.1:{own.server_port}")
    monkeypatch.setenv("GFKIT_OEIS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(library, "PAUSE_SECONDS", 0.0)
    yield own
    own.shutdown()
    own.server_close()
    thread.join()


def test_fetching_only_on_request_with_a_cache_and_a_pause(server, monkeypatch):
    monkeypatch.setattr(library, "PAUSE_SECONDS", 0.3)
    server.replies += [(200, f"# Greetings\n\nSearch: id:a900001\n\n{SUMS}\n# The end\n", 0), (200, THREES, 0)]
    with pytest.raises(gfkit.InputError, match="nowhere"):
        gfkit.count("A900001", 2)
    assert not server.requests
    for _ in range(2):
        assert gfkit.count("A900001", 2, online=True) == [1, 4, 13]
    assert [path for path, _ in server.requests] == [f"/search?q=id:A90000{i}&fmt=text" for i in (1, 3)]
    assert server.requests[1][1] - server.requests[0][1] > 0.2


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((403, "No.", 0), "403"),
        ((429, "", 0), "429"),
        ((200, "", 0), "is empty"),
        ((200, "No results.", 0), "does not hold"),
        ((200, SUMS, 0), "does not hold"),
        ((200, THREES + "cut", 0), "broke off"),
        ((200, THREES + " " * 2_100_000, 0), "limit of 2 MB"),
        ((200, THREES, 0.6), "timed out"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_replies_are_named_and_not_kept(server, reply, cause, monkeypatch, tmp_path):
    monkeypatch.setattr(library, "FETCH_SECONDS", 0.2 if reply[2] else 20)
    server.replies.append(reply)
    with pytest.raises(gfkit.InputError, match=cause):
        gfkit.count("A900003", 2, online=True)
    assert not list((tmp_path / "cache").glob("A*"))


def test_a_limit_in_which_no_step_can_start_still_ends():
    assert "time limit" in gfkit.audit(THREES, timeout=1e-6).error


def test_the_output_never_overwrites_the_entry(tmp_path):
    (path := tmp_path / "entry.html").write_text(THREES)
    with pytest.raises(gfkit.InputError, match="overwrite"):
        gfkit.audit(path, output=path)
