"""One run of the solver, from the file to the last line of output.

The reader and the solver call Python's signal handlers as they work. A timer ticks throughout: its
handler writes out the solutions that have gathered, and ends the process once the time is up.
Ending there and then, with no unwinding, spares a large model the time it would take to free.
"""

import os
import signal
from time import monotonic

from fzn_hcsp.cli.console import log
from fzn_hcsp.cli.exhaustion import guard_memory, is_exhaustion
from fzn_hcsp.cli.options import Request
from fzn_hcsp.cli.progress import ProgressTable, describe_sizes, show_tallies
from fzn_hcsp.cli.statistics import peak_megabytes, render_statistics
from fzn_hcsp.cli.transcript import COMPLETE, UNBOUNDED, UNKNOWN, UNSATISFIABLE, Transcript
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.formats.source import read_any_model
from fzn_hcsp.model.errors import InputError, InternalError, OutputError
from fzn_hcsp.model.flat_model import FlatModel
from fzn_hcsp.model.settings import Settings

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from fzn_hcsp.floats.stream import FloatSolver
    from fzn_hcsp.incremental.hierarchy import HierarchySolver
    from fzn_hcsp.model.floats import FloatModel
    from fzn_hcsp.parallel.cluster.coordinator import Coordinator
    from fzn_hcsp.parallel.processes.team import Team
    from fzn_hcsp.proof.logging.output import ProofFile

    AnySolver = FlatSolver | FloatSolver | Coordinator | HierarchySolver

TICK = 0.01  # seconds
ROOM_PER_OUTPUT = 200  # bytes that it takes to print one value
OUT_OF_RANGE = (
    "there is no {}solution with the unbounded integers in -2^60..2^60, but there may be one"
    " beyond; give them bounds for a definite answer"
)
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Run:
    def __init__(self, request: Request, started: float) -> None:
        self.request = request
        self.started = started
        self.deadline = started + request.time_limit / 1000 if request.time_limit else float("inf")
        self.loaded: float | None = None
        self.solver: AnySolver | None = None
        self.floats: FloatModel | None = None  # then `model` is its integer part
        self.render: Callable[[Any], bytes] = lambda found: render_solution(self.model, found)
        self.proof: ProofFile | None = None
        self.team: Team | Coordinator | HierarchySolver | None = None
        self.progress: ProgressTable | None = None
        self.solutions = 0
        self.objective: float | None = None
        self.has_bound = False  # on the objective, that rests on no assumed range
        self.transcript = Transcript()
        self.busy = False  # the fields above are changing, so a handler must keep off

    def execute(self) -> None:
        """Never returns."""
        self._handle_signals()
        path = self.request.path
        try:
            guard_memory(self._fail_for_memory)
            if self.request.cluster:
                self._search_on_cluster()
            else:
                self._search(self._load())
        except InputError as error:
            self._fail(f"{path}:{error.line}" if error.line else path, error.cause)
        except OutputError as error:
            self._fail(self.request.proof, f"cannot write the proof: {error}")
        except InternalError as error:
            self._fail(path, f"internal error, please report it: {error}")
        except (MemoryError, ImportError, OSError) as error:
            if is_exhaustion(error):
                self._fail_for_memory()
            raise

    def _load(self) -> "AnySolver":
        request = self.request
        names: dict[str, int] = {}
        if request.proof:
            from fzn_hcsp.proof.models import read_for_proof

            self.model = read_for_proof(request.path, self._warn, names)
            self._ignore_goals("--proof")
            solver: FlatSolver | FloatSolver = self._proving_solver(self._settings(), names)
        elif isinstance(model := read_any_model(request.path, self._warn), FlatModel):
            self.model = model
            if model.plan.goals:
                return self._hierarchy_solver()
            solver = self._start(model, self._settings())
        else:
            solver = self._float_solver(model)
        self.solver = solver
        if request.verbose:
            for line in describe_sizes(solver.sizes()):
                self._log(line)
        if request.verbose and isinstance(solver, FlatSolver):
            solver.keep_tallies()
            solver.log_learned(request.log_learned, lambda line: self._log(f"learned {line}"))
        return solver

    def _start(self, model: FlatModel, settings: Settings) -> FlatSolver:
        processes = self.request.processes
        if processes <= 1 or settings.all_solutions or settings.learning == "none":
            return FlatSolver(model, settings)
        from fzn_hcsp.parallel.processes.team import Team

        self.team = Team(self._warn)
        return self.team.start(model, settings, processes)

    def _float_solver(self, model: "FloatModel") -> "FloatSolver":
        from fzn_hcsp.floats.precision import Tolerances
        from fzn_hcsp.floats.solver import solver_for
        from fzn_hcsp.formats.float_output import render_float_solution

        self.model, self.floats = model.integers, model
        self._ignore_goals("floats")
        self.render = lambda found: render_float_solution(model, found)
        tolerances = Tolerances(self.request.float_tolerance, self.request.float_gap)
        return solver_for(model, self._settings(), tolerances, self._start)

    def _hierarchy_solver(self) -> "HierarchySolver":
        from fzn_hcsp.incremental.hierarchy import HierarchySolver, ranked_goals

        model, processes = self.model, self.request.processes
        goals = ranked_goals(model)
        model.direction, model.objective = goals[0]
        solver = HierarchySolver(model, goals, self._settings(), processes, self._warn)
        self.solver = self.team = solver
        return solver

    def _ignore_goals(self, reason: str) -> None:
        if self.model.plan.goals:
            self._warn(f"ignoring goal_hierarchy: it cannot be followed with {reason}")

    def _settings(self) -> Settings:
        request = self.request
        return Settings(
            free_search=request.free_search,
            all_solutions=not self.model.direction and self._solution_limit() != 1,
            shows_improvements=request.all_solutions or request.intermediate,
            learning=request.learning,
            alldiff_explain=request.alldiff_explain,
            linear_alldiff=request.linear_alldiff,
            alldiff_overlap=request.alldiff_overlap,
            lp=request.lp,
            optimise_with=request.optimise_with,
            seed=request.seed,
            is_final=True,
        )

    def _search_on_cluster(self) -> None:
        from fzn_hcsp.parallel.cluster.connection import ClusterError
        from fzn_hcsp.parallel.cluster.coordinator import Coordinator
        from fzn_hcsp.parallel.cluster.worker import load_model

        request = self.request
        self.model, contents = load_model(request.path, self._warn)
        self._log("read the model")
        self._ignore_goals("--cluster")
        coordinator = Coordinator(self.model, contents, self._settings(), self._warn)
        self.solver = self.team = coordinator
        try:
            coordinator.start(request.cluster, request.processes, self.deadline)
            self._search(coordinator)
        except ClusterError as error:
            self._fail(request.path, str(error))

    def _proving_solver(self, settings: Settings, names: dict[str, int]) -> FlatSolver:
        from fzn_hcsp.proof.logging.output import ProofFile
        from fzn_hcsp.proof.logging.writer import ProofWriter

        self.proof = ProofFile(self.request.proof, self.request.path)
        return FlatSolver(self.model, settings, ProofWriter(names, self.proof.write))

    def _solution_limit(self) -> int:
        """0 if there is none."""
        if self.model.direction:
            return 0
        if self.request.solution_limit is not None:
            return self.request.solution_limit
        return 0 if self.request.all_solutions else 1

    def _search(self, solver: "AnySolver") -> None:
        self.loaded = monotonic()
        self.has_bound = not solver.assumed_bounds
        shown = sum(len(output.operands) for output in self.model.outputs)
        guard_memory(self._fail_for_memory, ROOM_PER_OUTPUT * shown)
        self._log("searching")
        if self.request.verbose and self.model.direction:
            self.progress = ProgressTable()
        limit = self._solution_limit()
        while (solution := solver.next_solution()) is not None and not solver.is_unbounded:
            self.busy = True
            self._record(solution)
            if self.solutions == limit or monotonic() >= self.deadline:
                self._stop()
            self.busy = False
        self._conclude(solver)

    def _conclude(self, solver: "AnySolver") -> None:
        is_conclusive = solver.is_conclusive()
        self.busy = True
        if self.proof is not None and isinstance(solver, FlatSolver):
            solver.conclude_proof()
            self.proof.close()
        self._show_progress()
        self._log("search complete")
        if solver.is_unbounded:
            self.transcript.withheld = None
            self._finish(UNBOUNDED)
        elif is_conclusive:
            self.has_bound = True
            self._finish(COMPLETE if self.solutions else UNSATISFIABLE)
        else:
            other = "better " if self.model.direction else "other "
            doubt = getattr(solver, "doubt", "") or OUT_OF_RANGE
            self._warn(doubt.format(other if self.solutions else ""))
            self._finish(b"" if self.solutions else UNKNOWN)

    def _record(self, solution: "Any") -> None:
        model, request = self.model, self.request
        self.solutions += 1
        if model.direction:
            if self.floats is None:
                self.objective = solution.value(model.objective)
            else:
                self.objective = self.floats.objective_in(solution)
            self._show_progress()
        if model.direction and not (request.all_solutions or request.intermediate):
            self.transcript.withhold(lambda: self.render(solution))
        else:
            self.transcript.show(self.render(solution))

    def _handle_signals(self) -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, self._on_stop_signal)
        signal.signal(signal.SIGALRM, self._on_tick)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, (*STOP_SIGNALS, signal.SIGALRM))
        signal.setitimer(signal.ITIMER_REAL, TICK, TICK)

    def _on_stop_signal(self, number: int, frame: object) -> None:
        self.deadline = self.started
        self._on_tick(number, frame)

    def _on_tick(self, number: int, frame: object) -> None:
        if self.busy:
            return
        self.busy = True
        if monotonic() >= self.deadline:
            self._stop()
        if self.progress is not None and self.progress.is_due(monotonic() - self.started):
            self._show_progress()
        self._flush()
        self.busy = False

    def _stop(self) -> None:
        self._show_progress()
        self._log("search stopped")
        self._finish(b"" if self.solutions else UNKNOWN)

    def _fail_for_memory(self) -> None:
        self._fail(self.request.path, "out of memory")

    def _fail(self, place: str, cause: str) -> None:
        self.busy = True
        self.transcript.conclude(b"")
        self._flush()
        log(f"{place}: {cause}")
        self._exit(1)

    def _finish(self, verdict: bytes) -> None:
        if self.request.verbose and isinstance(self.solver, FlatSolver):
            show_tallies(self.solver.tallies())
        if self.request.statistics:
            verdict += render_statistics(self._statistics())
        self.transcript.conclude(verdict)
        self._flush()
        self._exit(0)

    def _exit(self, status: int) -> None:
        if self.team is not None:
            self.team.disband()
        os._exit(status)

    def _flush(self) -> None:
        try:
            self.transcript.flush()
        except BrokenPipeError:  # with workers, the signal that would end the run is ignored
            self._exit(128 + signal.SIGPIPE)
        except OSError as error:
            log(f"cannot write the output: {error.strerror}")
            self._exit(1)

    def _statistics(self) -> dict[str, int | float]:
        now = monotonic()
        loaded = self.loaded or now
        figures: dict[str, int | float] = {"nSolutions": self.solutions}
        if self.objective is not None:
            figures["objective"] = self.objective
        if self.solver is not None:
            if self.model.direction and self.has_bound and abs(self.solver.bound()) < float("inf"):
                figures["objectiveBound"] = self.solver.bound()
            figures.update(self.solver.statistics())
        figures["initTime"] = loaded - self.started
        figures["solveTime"] = now - loaded
        figures["peakMem"] = peak_megabytes()
        return figures

    def _show_progress(self) -> None:
        if self.progress is not None and self.solver is not None:
            seconds, solver = monotonic() - self.started, self.solver
            self.progress.show(seconds, self.objective, solver.bound(), solver.failures())

    def _warn(self, message: str) -> None:
        log(f"{self.request.path}: warning: {message}")

    def _log(self, message: str) -> None:
        if self.request.verbose:
            log(f"{monotonic() - self.started:.3f} s: {message}")
