"""Every solver on every instance, less the runs that the results file has already."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tqdm import tqdm  # type: ignore[import-untyped]

from fzn_hcsp.parallel.cluster.connection import connect
from fzn_hcsp.tools.bench import dispatch
from fzn_hcsp.tools.bench.bundles import Bundle
from fzn_hcsp.tools.bench.records import BenchError, Instance, RunResult, printable
from fzn_hcsp.tools.bench.runs import BenchRun
from fzn_hcsp.tools.bench.store import ResultsFile, Stored


def complete(
    journal: ResultsFile,
    instances: list[Instance],
    solvers: list[str],
    jobs: int | None,
    cluster: str | None,
) -> None:
    stored = journal.stored
    _require_unchanged(stored, instances)
    total = len(instances) * len(solvers)
    done = sum((each.name, solver) in stored.results for each in instances for solver in solvers)
    if done:
        print(f"Keeping {done} of {total} runs from the results file.", file=sys.stderr)
    if done == total:
        return
    with (
        _results_of(_missing(stored, instances, solvers), jobs, cluster) as results,
        tqdm(total=total, initial=done, unit="run", disable=None, leave=False) as bar,
    ):
        for result in results:
            journal.append(result)
            bar.write(_line(result), file=sys.stderr)
            bar.update()


def results_for(stored: Stored, instances: list[Instance]) -> list[RunResult]:
    """With the known answers of today's manifest, which may have been corrected since."""
    named = {instance.name: instance for instance in instances}
    return [
        replace(result, known=instance.known, known_value=instance.known_value)
        for result in stored.results.values()
        if (instance := named.get(result.instance))
    ]


def _require_unchanged(stored: Stored, instances: list[Instance]) -> None:
    earlier = {result.instance: result for result in stored.results.values()}
    for instance in instances:
        if (result := earlier.get(instance.name)) and (
            result.digest != Bundle.of(instance.files).digest()
            or (result.known == "count") != (instance.known == "count")
        ):
            raise BenchError(
                f"instance {instance.name!r} has changed since its stored runs; "
                "choose another file with --results"
            )


def _missing(stored: Stored, instances: list[Instance], solvers: list[str]) -> Iterator[BenchRun]:
    """The solvers take turns, so that a slow spell of the machine falls on all of them."""
    for instance in instances:
        if wanted := [name for name in solvers if (instance.name, name) not in stored.results]:
            bundle = Bundle.of(instance.files)
            yield from (BenchRun(instance, solver, stored.settings, bundle) for solver in wanted)


@contextmanager
def _results_of(
    runs: Iterator[BenchRun], jobs: int | None, cluster: str | None
) -> Iterator[Iterator[RunResult]]:
    if cluster is None:
        yield dispatch.here(runs, jobs or 1)
        return
    with connect(cluster, jobs) as client:
        yield dispatch.on_cluster(runs, client, _warn)


def _warn(message: str) -> None:
    tqdm.write(f"hcsp: warning: {printable(message)}", file=sys.stderr)


def _line(result: RunResult) -> str:
    line = f"{result.instance}  {result.solver}  {result.answer}  {result.seconds:.2f} s  "
    return printable(line + result.message).rstrip()
