"""Real Dask schedulers and worker processes, on loopback."""

import socket
import subprocess

import pytest
from bench_support import (
    has_ended,
    models,
    needs_minizinc,
    process_named_in,
    stalling_solver,
    wait_until,
)

from fzn_hcsp.parallel.cluster import connection
from fzn_hcsp.tools.bench import store
from support.commands import HCSP, PATIENCE

pytest.importorskip("distributed")


@needs_minizinc
def test_a_killed_workers_run_is_run_again(tmp_path):
    path = tmp_path / "results"
    command = [HCSP, "bench", models(tmp_path, 3), "-s", stalling_solver(tmp_path), "-o", path]
    command += ["--no-check", "-t", "600", "--cluster"]
    with connection.connect(connection.LOCAL, 2) as client:
        assert client.scheduler.address.startswith("tcp://127.0.0.1:")
        workers = {worker.pid for worker in client.cluster.workers.values()}
        with subprocess.Popen([*command, client.scheduler.address]) as bench:
            try:
                stalled = process_named_in(tmp_path / "stalled")
                (worker,) = [parent for parent in stalled.parents() if parent.pid in workers]
                worker.kill()
                assert bench.wait(PATIENCE) == 0
            finally:
                bench.kill()
    wait_until(lambda: has_ended(stalled))
    assert [result.answer for result in store.read(path).results.values()] == ["optimal 5"] * 3
    assert path.read_text().count("\n") == 4


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_refuses_or_stays_silent(monkeypatch, listening):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(connection.ClusterError, match=f"scheduler at {address}: ."):
            with connection.connect(address):
                pass


@pytest.mark.parametrize("address", ["", "nonsense://"])
def test_a_malformed_address(address):
    with pytest.raises(connection.ClusterError), connection.connect(address):
        pass
