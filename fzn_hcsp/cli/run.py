"""One run of the solver, from the file to the last line of output.

The reader and the solver call Python's signal handlers as they work. A timer ticks throughout: its
handler writes out the solutions that have gathered, and ends the process once the time is up.
Ending there and then, with no unwinding, spares a large model the time it would take to free.
"""

import os
import signal
from time import monotonic

from fzn_hcsp.cli.console import STDOUT, log, write
from fzn_hcsp.cli.options import Request
from fzn_hcsp.cli.progress import ProgressTable
from fzn_hcsp.cli.statistics import peak_megabytes, render_statistics
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.formats.source import read_model
from fzn_hcsp.model.errors import InputError, InternalError, OutputError
from fzn_hcsp.model.model import Solution
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.search.solver import Solver

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from fzn_hcsp.parallel.team import Team
    from fzn_hcsp.proof.writing.output import ProofFile

TICK = 0.01  # seconds
COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNKNOWN = b"=====UNKNOWN=====\n"
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Run:
    def __init__(self, request: Request, started: float) -> None:
        self.request = request
        self.started = started
        self.deadline = started + request.time_limit / 1000 if request.time_limit else float("inf")
        self.loaded: float | None = None
        self.solver: Solver | None = None
        self.proof: ProofFile | None = None
        self.team: Team | None = None
        self.progress: ProgressTable | None = None
        self.solutions = 0
        self.objective: int | None = None
        self.withheld: Solution | None = None  # the best so far, if only the last is to be shown
        self.unwritten: list[bytes] = []
        self.busy = False  # the fields above are changing, so a handler must keep off

    def execute(self) -> None:
        """Never returns."""
        self._handle_signals()
        path = self.request.path
        try:
            self._search(self._load())
        except InputError as error:
            self._fail(f"{path}:{error.line}" if error.line else path, error.cause)
        except OutputError as error:
            self._fail(self.request.proof, f"cannot write the proof: {error}")
        except InternalError as error:
            self._fail(path, f"internal error, please report it: {error}")
        except MemoryError:
            self._fail(path, "out of memory")

    def _load(self) -> Solver:
        request = self.request
        names: dict[str, int] = {}
        if request.proof:
            from fzn_hcsp.proof.models import read_for_proof

            self.model = read_for_proof(request.path, self._warn, names)
        else:
            self.model = read_model(request.path, self._warn)
        self._log("read the model")
        settings = Settings(
            free_search=request.free_search,
            all_solutions=not self.model.direction and self._solution_limit() != 1,
            learning=request.learning,
            alldiff_explain=request.alldiff_explain,
            linear_alldiff=request.linear_alldiff,
            alldiff_overlap=request.alldiff_overlap,
            optimise_with=request.optimise_with,
            seed=request.seed,
        )
        if request.proof:
            self.solver = self._proving_solver(settings, names)
        elif request.processes > 1 and not settings.all_solutions and settings.learning != "none":
            from fzn_hcsp.parallel.team import Team

            self.team = Team(self._warn)
            self.solver = self.team.start(self.model, settings, request.processes)
        else:
            self.solver = Solver(self.model, settings)
        if request.verbose:
            self.solver.log_learned(request.log_learned, lambda line: self._log(f"learned {line}"))
        self.loaded = monotonic()
        self._log("searching")
        if request.verbose and self.model.direction:
            self.progress = ProgressTable()
        return self.solver

    def _proving_solver(self, settings: Settings, names: dict[str, int]) -> Solver:
        from fzn_hcsp.proof.writing.output import ProofFile
        from fzn_hcsp.proof.writing.writer import ProofWriter

        self.proof = ProofFile(self.request.proof, self.request.path)
        return Solver(self.model, settings, ProofWriter(names, self.proof.write))

    def _solution_limit(self) -> int:
        """0 if there is none."""
        if self.model.direction:
            return 0
        if self.request.solution_limit is not None:
            return self.request.solution_limit
        return 0 if self.request.all_solutions else 1

    def _search(self, solver: Solver) -> None:
        limit = self._solution_limit()
        while (solution := solver.next_solution()) is not None:
            self.busy = True
            self._record(solution)
            if self.solutions == limit or monotonic() >= self.deadline:
                self._stop()
            self.busy = False
        self.busy = True
        if self.proof is not None:
            solver.conclude_proof()
            self.proof.close()
        if solver.assumed_bounds:
            self._warn("unbounded integers were limited to -2^60..2^60; the answer may rest on it")
        self._show_progress()
        self._log("search complete")
        self._finish(COMPLETE if self.solutions else UNSATISFIABLE)

    def _record(self, solution: Solution) -> None:
        model, request = self.model, self.request
        self.solutions += 1
        if model.direction:
            self.objective = solution.value(model.objective)
            self._show_progress()
        if model.direction and not (request.all_solutions or request.intermediate):
            self.withheld = solution
        else:
            self.unwritten.append(render_solution(model, solution))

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

    def _fail(self, place: str, cause: str) -> None:
        self.busy = True
        self._release_withheld()
        self._flush()
        log(f"{place}: {cause}")
        self._exit(1)

    def _finish(self, verdict: bytes) -> None:
        self._release_withheld()
        self.unwritten.append(verdict)
        if self.request.statistics:
            self.unwritten.append(render_statistics(self._statistics()))
        self._flush()
        self._exit(0)

    def _exit(self, status: int) -> None:
        if self.team is not None:
            self.team.disband()
        os._exit(status)

    def _release_withheld(self) -> None:
        if self.withheld is not None:
            self.unwritten.append(render_solution(self.model, self.withheld))
            self.withheld = None

    def _flush(self) -> None:
        try:
            write(STDOUT, b"".join(self.unwritten))
        except BrokenPipeError:  # with workers, the signal that would end the run is ignored
            self._exit(128 + signal.SIGPIPE)
        except OSError as error:
            log(f"cannot write the output: {error.strerror}")
            self._exit(1)
        self.unwritten.clear()

    def _statistics(self) -> dict[str, int | float]:
        now = monotonic()
        loaded = self.loaded or now
        figures: dict[str, int | float] = {"nSolutions": self.solutions}
        if self.objective is not None:
            figures["objective"] = self.objective
        if self.solver is not None:
            if self.model.direction:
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
