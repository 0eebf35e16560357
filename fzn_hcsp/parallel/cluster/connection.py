"""A client of a Dask scheduler, someone else's or our own. Dask is imported on first use."""

import asyncio
import concurrent.futures
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import Any

LOCAL = "local"
CONNECT_SECONDS = 5
CANCELLATIONS = (asyncio.CancelledError, concurrent.futures.CancelledError)
_LOOPBACK = "127.0.0.1"


class ClusterError(Exception):
    """The cluster cannot be used. The message is for the user."""


@contextmanager
def connect(address: str, local_workers: int | None = None) -> Iterator[Any]:
    """A `distributed.Client`. TLS settings come from Dask's own configuration.

    The address `LOCAL` starts worker processes on loopback, by default one a core, and ends them
    on leaving. They are spawned, so the main module must be safe to import.
    """
    if find_spec("distributed") is None:
        raise ClusterError("--cluster needs Dask: install hcsp-py with its `cluster` extra")
    with ExitStack() as stack:
        scheduler = stack.enter_context(_start(local_workers)) if address == LOCAL else address
        yield stack.enter_context(_client_of(scheduler))


@contextmanager
def talking_to_scheduler(client: Any) -> Iterator[None]:
    try:
        if client.status != "running":
            raise ConnectionError("the connection is closed")
        yield
    except (Exception, *CANCELLATIONS) as error:  # a closed client raises a bare `Exception`
        raise ClusterError(f"lost the scheduler: {cause_of(error)}") from error


def cause_of(error: BaseException) -> str:
    """On one line."""
    return " ".join(str(error).split()) or type(error).__name__


def _start(workers: int | None) -> Any:
    from distributed import LocalCluster

    any_port = f"{_LOOPBACK}:0"
    try:
        return LocalCluster(  # type: ignore[no-untyped-call]
            host=_LOOPBACK,
            n_workers=workers or os.cpu_count(),
            threads_per_worker=1,
            processes=True,
            memory_limit=0,
            # Dask serves HTTP even without a dashboard, and by default on every interface.
            dashboard_address=any_port,
            worker_dashboard_address=any_port,
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
    except (OSError, RuntimeError, ValueError) as error:
        raise ClusterError(f"cannot start a local cluster: {_first_cause(error)}") from error


def _client_of(scheduler: Any) -> Any:
    from distributed import Client

    for name in ("distributed", "distributed.client"):  # they log a lost scheduler as tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if not scheduler:  # Dask would start a cluster of its own
        raise ClusterError("the scheduler's address is empty")
    try:
        if isinstance(scheduler, str):
            asyncio.run(_greet(scheduler))
        return Client(  # type: ignore[no-untyped-call]
            scheduler, timeout=CONNECT_SECONDS, set_as_default=False
        )
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        cause = _first_cause(error)
        raise ClusterError(f"cannot reach a Dask scheduler at {scheduler}: {cause}") from error


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts a connection and then says nothing."""
    from distributed import Security
    from distributed.comm import core

    tls = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
    async with asyncio.timeout(CONNECT_SECONDS + 1):  # after Dask's own, which knows the cause
        stream = await core.connect(address, CONNECT_SECONDS, **tls)  # type: ignore[no-untyped-call]
        await stream.close()


def _first_cause(error: BaseException) -> str:
    """Dask words a refusal and a bad certificate alike, as a time-out."""
    while error.__cause__ is not None and str(error.__cause__):
        error = error.__cause__
    return str(error) or f"no answer in {CONNECT_SECONDS} s"
