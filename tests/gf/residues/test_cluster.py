"""A real Dask cluster on the loopback interface."""

import math
import os
import signal
import socket
import threading

import pytest

import gfkit
from gf.progress import listening
from gf.residues import cluster
from gf.residues.engine import Options, run
from gfkit.cli import run as command
from tests.cases import EXAMPLES
from tests.gf.residues.jobs import held_job

distributed = pytest.importorskip("distributed")


@pytest.fixture
def local(tmp_path):
    # The scheduler serves HTTP even without a dashboard, so that is bound to loopback too.
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
        silence_logs=50,
    ) as started:
        yield started


@pytest.mark.slow
def test_a_worker_is_killed_midway_and_the_command_uses_the_cluster(local, tmp_path, capsys):
    gate, killed = tmp_path / "gate", []

    def kill_a_busy_worker(activity, done, total):
        busy = [worker for worker in list(local.scheduler.workers.values()) if worker.processing]
        if busy and not killed:
            killed.append((local.workers[busy[0].name].pid, done, total))
            os.kill(killed[0][0], signal.SIGKILL)
            gate.touch()

    with cluster.cluster_executor(local.scheduler_address) as executor, listening(kill_a_busy_worker):
        assert run(held_job(400, gate), Options(executor=executor)) == [3**n for n in range(401)]
    assert killed[0][1] < killed[0][2]

    before = local.scheduler.n_tasks
    rule = str(EXAMPLES / "rules" / "factorial.rule")
    assert command(["count", rule, "-n", "150", "--scheduler", local.scheduler_address]) == 0
    assert capsys.readouterr().out.splitlines() == [f"{n} {math.factorial(n + 1)}" for n in range(151)]
    assert local.scheduler.n_tasks >= before + 3


@pytest.mark.slow
def test_a_cluster_that_closes_midway(local, tmp_path):
    with (
        pytest.raises(gfkit.Error, match="stopped|could not"),
        cluster.cluster_executor(local.scheduler_address) as pool,
    ):
        threading.Timer(1, local.sync, [local.scheduler.close]).start()
        run(held_job(400, tmp_path / "gate"), Options(executor=pool))


def test_workers_with_another_version(local):
    with distributed.Client(local, set_as_default=False) as client:
        client.run(lambda: setattr(__import__("gfkit"), "__version__", "0.0.7"))
    with pytest.raises(gfkit.InputError, match=f"has gfkit 0.0.7, and this is gfkit {gfkit.__version__}"):
        gfkit.count("axiom (1) \n (k) -> (k)", 5, scheduler=local.scheduler_address)


def test_bad_addresses(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTION_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        port = silent.getsockname()[1]
        for address in (f"tcp://127.0.0.1:{port}", f"nonsense://127.0.0.1:{port}", " "):
            with pytest.raises(gfkit.InputError, match="scheduler"):
                gfkit.count("axiom (1) \n (k) -> (k)", 5, scheduler=address)
