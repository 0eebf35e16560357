"""The pool, against a stand-in for Dask's client."""

import sys

import pytest

from support.commands import run

pytest.importorskip("distributed")

INTERRUPTED_WAIT = """
import signal, time
from fzn_hcsp.parallel.cluster import pool

class Client:
    status = "running"
    def nthreads(self): return {}
    def run_on_scheduler(self, function, name): return function(name)

def outlast_the_wait(number, frame):
    time.sleep(2 * pool._ROLL_CALL)

import distributed
pool._ROLL_CALL = 0.3
idle = pool.Pool(Client(), pool.cause_of, lambda warning: None, task_per_thread=False)
signal.signal(signal.SIGALRM, outlast_the_wait)
signal.setitimer(signal.ITIMER_REAL, pool._ROLL_CALL / 3)
print(idle.wait())
"""


def test_a_wait_ends_though_a_signal_handler_outlasts_it():
    assert run(sys.executable, "-c", INTERRUPTED_WAIT).stdout == "None\n"
