"""`hcsp bench`, from its parsed arguments to its reports."""

from argparse import Namespace
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import OutputError
from fzn_hcsp.tools.bench import store, tables
from fzn_hcsp.tools.bench.records import BenchError, BenchSettings, Instance
from fzn_hcsp.tools.bench.scores import Comparison, compare
from fzn_hcsp.tools.bench.sources import Generation, find_instances

FAULTY = 3  # the exit status if the first solver has a fault
_REPORT_START = rb'<!DOCTYPE html>|"(Solver|Instance)",'


def bench(arguments: Namespace) -> int:
    _require_writable(arguments)
    if arguments.html:
        _require_packages("matplotlib")
    if arguments.solvers and len(set(arguments.solvers)) < len(arguments.solvers):
        raise BenchError("the same solver is given twice")
    comparison = _measure(arguments) if arguments.sources else _recall(arguments)
    try:
        _print_report(comparison, arguments.by_family)
    finally:  # the reader of the tables may have left early
        _write_reports(comparison, arguments)
    return FAULTY if any(row[0].fault for row in comparison.rows) else 0


def _require_writable(arguments: Namespace, inputs: Iterable[Path] = ()) -> None:
    """Before the runs, which may take hours."""
    taken = [*arguments.sources, *inputs]
    if arguments.sources:
        _require_free(arguments.results, store.START, taken)
    taken.append(arguments.results)
    for path in filter(None, (arguments.csv, arguments.runs_csv, arguments.html)):
        _require_free(path, _REPORT_START, taken)
        taken.append(path)


def _require_free(path: Path, own_start: bytes, taken: list[Path]) -> None:
    if path.is_dir() or not path.parent.is_dir():
        raise BenchError(f"{path}: not a file in a folder that exists")
    try:
        refuse_overwriting(path, own_start, taken, "another file of this command")
    except OutputError as error:
        raise BenchError(f"{path}: {error}") from None


def _require_packages(*names: str) -> None:
    if missing := [name for name in names if find_spec(name) is None]:
        raise BenchError(f"missing {', '.join(missing)}: install hcsp-py with its `bench` extra")


def _measure(arguments: Namespace) -> Comparison:
    _require_packages("minizinc", "psutil", "tqdm")
    from fzn_hcsp.parallel.cluster.connection import LOCAL
    from fzn_hcsp.tools.bench import campaign, runs

    solvers, settings = arguments.solvers or ["hcsp-py"], _settings(arguments)
    if arguments.cluster in (None, LOCAL):
        runs.require_solvers(solvers, settings)
    with TemporaryDirectory(prefix="hcsp-bench-") as generated:
        instances = _instances(arguments, Path(generated))
        with store.open_journal(arguments.results, settings, solvers) as journal:
            campaign.complete(journal, instances, solvers, arguments.jobs, arguments.cluster)
    return compare(settings, solvers, campaign.results_for(journal.stored, instances))


def _settings(arguments: Namespace) -> BenchSettings:
    return BenchSettings(
        time_limit=arguments.time_limit,
        memory_limit=arguments.memory_limit,
        grace=arguments.grace,
        free_search=not arguments.fixed,
        count_flattening=arguments.count_flattening,
        seed=arguments.seed,
        checker=arguments.checker,
    )


def _instances(arguments: Namespace, folder: Path) -> list[Instance]:
    seeds = arguments.generate
    generation = Generation(seeds, arguments.size, folder) if seeds else None
    found = find_instances(arguments.sources, generation)
    chosen = [each for each in found if arguments.only.search(each.name)][:: arguments.every]
    if not chosen:
        raise BenchError(f"none of {len(found)} instances matches {arguments.only.pattern!r}")
    _require_writable(arguments, {file for instance in found for file in instance.files})
    if generation:
        generation.make(chosen)
    return chosen


def _recall(arguments: Namespace) -> Comparison:
    path = arguments.results
    if not path.exists():
        raise BenchError(f"no SOURCE to run, and no {path} to report on; see hcsp bench --help")
    stored = store.read(path)
    present = {solver for _, solver in stored.results}
    solvers = arguments.solvers or [solver for solver in stored.solvers if solver in present]
    for solver in solvers:
        if solver not in present:
            raise BenchError(f"{path} has no run of {solver!r}")
    names = sorted({name for name, _ in stored.results if arguments.only.search(name)})
    chosen = set(names[:: arguments.every])
    results = [result for result in stored.results.values() if result.instance in chosen]
    comparison = compare(stored.settings, solvers, results)
    if not comparison.rows:
        raise BenchError(f"{path}: no chosen instance has a run of every solver")
    return comparison


def _print_report(comparison: Comparison, by_family: bool) -> None:
    shown = [tables.faults(comparison), tables.summary(comparison)]
    shown += [tables.by_family(comparison)] if by_family else []
    for table in shown:
        if table.rows:
            print(tables.markdown(table), end="\n\n")
    print("\n".join(tables.notes(comparison)))


def _write_reports(comparison: Comparison, arguments: Namespace) -> None:
    if arguments.csv:
        tables.write_csv(tables.summary(comparison), arguments.csv)
    if arguments.runs_csv:
        tables.write_csv(tables.runs(comparison), arguments.runs_csv)
    if arguments.html:
        from fzn_hcsp.tools.bench import page

        arguments.html.write_text(page.render(comparison), "utf-8")
