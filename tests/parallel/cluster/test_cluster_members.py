"""Schedulers and workers that lack hcsp-py, or come and go. All are real, and on loopback."""

import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from fzn_hcsp import __version__
from support import families
from support.commands import FZN_HCSP, HCSP, PATIENCE, run, write_model
from support.transcript import COMPLETE, parse_output

pytest.importorskip("distributed")

LACKING = "sys.modules['fzn_hcsp'] = None"
OLDER = "import fzn_hcsp; fzn_hcsp.__version__ = '0.0.1'"
BROKEN = "sys.modules['minizinc'] = None"
DYING = (
    "import os, fzn_hcsp.parallel.cluster.worker as s, fzn_hcsp.tools.bench.runs as r;"
    "s.run_order = r.execute = lambda work: os._exit(1)"
)
NODE = """
import asyncio, sys
from distributed import Scheduler, Worker
{prelude}
async def serve():
    async with {kind}({arguments}host="127.0.0.1", dashboard_address="127.0.0.1:0") as node:
        print(node.address, flush=True)
        await node.finished()
asyncio.run(serve())
"""


class Cluster:
    def __init__(self, stack):
        self.stack = stack

    def start(self, command, errors=subprocess.PIPE):
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def scheduler(self, prelude=""):
        self.head, self.address = self._node("Scheduler", "port=0, dashboard=False, ", prelude)
        return self.address

    def worker(self, prelude=""):
        return self._node("Worker", f"{self.address!r}, nthreads=1, ", prelude)

    def _node(self, kind, arguments, prelude):
        script = NODE.format(kind=kind, arguments=arguments, prelude=prelude)
        process = self.start([sys.executable, "-c", script], subprocess.DEVNULL)
        return process, process.stdout.readline().strip()


@pytest.fixture
def cluster():
    with ExitStack() as stack:
        yield Cluster(stack)


@pytest.fixture(params=["solve", "bench"])
def command(request, tmp_path):
    """All but the scheduler's address."""
    if request.param == "solve":
        return [FZN_HCSP, "-a", write_model(tmp_path, families.queens(6).text), "--cluster"]
    if not shutil.which("minizinc"):
        pytest.skip("needs MiniZinc")
    (tmp_path / "m.mzn").write_text("var 1..5: x; solve maximize x;")
    flags = "-s", "gecode -G std", "--no-check", "-o", tmp_path / "results"
    return [HCSP, "bench", tmp_path / "m.mzn", *flags, "--cluster"]


def only_error(*command):
    result = run(*command)
    [line] = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    return line


def test_a_scheduler_that_lacks_the_package(cluster, command):
    address = cluster.scheduler(LACKING)
    assert f"scheduler at {address} lacks hcsp-py {__version__}" in only_error(*command, address)


@pytest.mark.parametrize(
    ("command", "prelude", "defect"),
    [
        ("solve", LACKING, "lacks hcsp-py"),
        ("solve", OLDER, f"has hcsp-py 0.0.1, not {__version__}"),
        ("bench", BROKEN, "cannot load hcsp-py: import of minizinc"),
    ],
    ids=["lacking", "older", "broken"],
    indirect=["command"],
)
def test_no_worker_can_be_used(cluster, command, prelude, defect):
    address = cluster.scheduler()
    worker, name = cluster.worker(prelude)
    assert f"no worker can be used: the one at {name} {defect}" in only_error(*command, address)
    assert worker.poll() is None


def test_workers_that_come_and_go(cluster, command):
    client = cluster.start([*command, cluster.scheduler()])
    assert "no workers yet; waiting" in client.stderr.readline()
    lacking, name = cluster.worker(LACKING)
    assert f"worker at {name} lacks hcsp-py" in client.stderr.readline()
    cluster.worker(DYING)
    assert "the last worker has gone" in client.stderr.readline()
    cluster.worker()
    output, errors = client.communicate(timeout=PATIENCE)
    assert (client.returncode, lacking.poll()) == (0, None)
    if command[0] == HCSP:
        assert "optimal 5" in errors and errors.count("\n") == 1
    else:
        listing = parse_output(output)
        assert (len(listing.solutions), listing.verdict, errors) == (4, COMPLETE, "")


def test_a_task_that_kills_its_workers_is_given_up(cluster, command):
    setting = "import dask; dask.config.set({'distributed.scheduler.allowed-failures': 1})"
    address = cluster.scheduler(setting)
    cluster.worker(DYING)
    cluster.worker(DYING)
    result = run(*command, address)
    assert result.returncode == (3 if command[0] == HCSP else 1)
    assert "every worker that took" in result.stderr


def test_a_lost_scheduler(cluster, command):
    client = cluster.start([*command, cluster.scheduler()])
    assert "waiting" in client.stderr.readline()
    cluster.head.kill()
    [line] = client.communicate(timeout=PATIENCE)[1].splitlines()
    assert client.returncode == 1 and "lost the scheduler" in line
