"""One solver on one instance, from the files to a checked result. This is what a worker does."""

import math
import platform
import re
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_hcsp.tools.bench import driver
from fzn_hcsp.tools.bench.bundles import Bundle
from fzn_hcsp.tools.bench.records import GOALS, SOLVED, BenchSettings, Instance, RunResult

_CHECK_SECONDS = 60  # at least; a longer time limit holds for the checker too
_WORST_FIRST = ("rejected", "undecided", "accepted")
_DATA_FLAGS = ("-D", "--cmdline-data", "-d", "--data", "-I", "--search-dir")


@dataclass(frozen=True)
class BenchRun:
    instance: Instance
    solver: str
    settings: BenchSettings
    bundle: Bundle

    def result(self, status: str, message: str = "") -> RunResult:
        instance = self.instance
        return RunResult(
            instance=instance.name,
            solver=self.solver,
            family=instance.family,
            digest=self.bundle.digest(),
            goal=instance.goal,
            known=instance.known,
            known_value=instance.known_value,
            status=status,
            message=message,
        )


def require_solvers(solvers: list[str], settings: BenchSettings) -> None:
    for solver in [*solvers, settings.checker] if settings.checker else solvers:
        driver.require(solver)


def execute(run: BenchRun) -> RunResult:
    require_solvers([run.solver], run.settings)
    with TemporaryDirectory(prefix="hcsp-bench-") as name:
        folder = Path(name)
        inputs = [*run.bundle.unpack(folder / "instance"), *_defaults(run)]
        transcript = _solve(run, inputs, folder)
        result = _summarise(run, transcript)
        if result.as_of(math.inf).has_solution and run.settings.checker:
            verdict, remark = _check_all(run, inputs, transcript, folder)
            result = replace(result, check=verdict, message=result.message or remark)
        return result


def _data_flags(solver: str) -> list[str]:
    """Those of a solver's flags that are part of the instance, and so concern the checker."""
    words, chosen = iter(driver.words_of(solver)[1:]), []
    for word in words:
        if word in _DATA_FLAGS:
            chosen += [word, next(words, "")]
        elif word.startswith(("-D", "-I")):
            chosen.append(word)
    return chosen


def _defaults(run: BenchRun) -> list[str]:
    given = " ".join(word.removeprefix("-D") for word in _data_flags(run.solver))
    assigned = re.findall(r"(\w+)\s*=", given)
    return [f"-D{name}={value}" for name, value in run.instance.defaults if name not in assigned]


def _solve(run: BenchRun, inputs: list[str], folder: Path) -> driver.MiniZincOutput:
    settings = run.settings
    solver, *own_flags = driver.words_of(run.solver)
    limit = "--time-limit" if settings.count_flattening else "--solver-time-limit"
    flags = ["-s", "-r", str(settings.seed), limit, _milliseconds(settings.time_limit)]
    flags += ["-a", "--non-unique"] if run.instance.known == "count" else ["-i"]
    flags += ["-f"] if settings.free_search else []
    return driver.call([solver, *inputs, *flags, *own_flags], settings, folder)


def _milliseconds(seconds: float) -> str:
    return str(max(1, round(seconds * 1000)))  # 0 would mean no limit


def _summarise(run: BenchRun, transcript: driver.MiniZincOutput) -> RunResult:
    ending, figures = transcript.ending, transcript.figures()
    flattening = figures.pop("flatTime", 0.0)
    trace, counting = transcript.objectives, run.instance.known == "count"
    status = _status(transcript, counting)
    method = str(transcript.statistics.get("method"))
    last_objective = trace[-1][1] if trace else None
    return replace(
        run.result(status, transcript.error if status == "error" else ""),
        goal=method if method in GOALS else run.instance.goal,
        value=transcript.solutions if status == "count" else last_objective,
        seconds=transcript.counted(ending.seconds),
        flattening=round(flattening, 3),
        megabytes=round(ending.megabytes, 1),
        trace=trace,
        host=platform.node(),
        statistics=figures,
        answer_seconds=_answer_seconds(transcript, status, counting),
    )


def _answer_seconds(transcript: driver.MiniZincOutput, status: str, counting: bool) -> float | None:
    if transcript.solutions and not (counting or transcript.objectives):
        return transcript.first_seconds
    return transcript.status_seconds if status in SOLVED else None


def _status(transcript: driver.MiniZincOutput, counting: bool) -> str:
    if transcript.ending.cause != "exited":
        return transcript.ending.cause
    if transcript.error:
        return "error"
    complete = transcript.status in ("ALL_SOLUTIONS", "OPTIMAL_SOLUTION", "UNSATISFIABLE")
    if counting:
        return "count" if complete else "unknown"
    if transcript.objectives:
        return "optimal" if complete else "feasible"
    if transcript.solutions:
        return "sat"
    return "unsat" if transcript.status == "UNSATISFIABLE" else "unknown"


def _check_all(
    run: BenchRun, inputs: list[str], transcript: driver.MiniZincOutput, folder: Path
) -> tuple[str, str]:
    """The worse verdict on two solutions: the last, and the last that came within the limit."""
    solutions = {transcript.last_solution, transcript.last_in_time}
    verdicts = [_check(run, inputs, each, folder) for each in solutions if each is not None]
    return min(verdicts, key=lambda verdict: _WORST_FIRST.index(verdict[0]))


def _check(run: BenchRun, inputs: list[str], solution: str, folder: Path) -> tuple[str, str]:
    """The checker solves the instance with the solution, and its objective, as further data."""
    settings, data = run.settings, folder / "solution.dzn"
    data.write_text(solution, "utf-8")
    seconds = max(_CHECK_SECONDS, settings.time_limit)
    flags = ["--allow-multiple-assignments", "--time-limit", _milliseconds(seconds)]
    arguments = [*driver.words_of(settings.checker), *inputs, str(data), *flags]
    arguments += _data_flags(run.solver)
    transcript = driver.call(arguments, replace(settings, time_limit=seconds), folder)
    if transcript.solutions:
        return "accepted", ""
    if transcript.status == "UNSATISFIABLE":
        return "rejected", "the checker rejects the solution"
    return "undecided", f"the checker cannot tell: {transcript.error or 'it met a limit'}"
