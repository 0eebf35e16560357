"""Solves a FlatZinc file in a forked process, so that a crash or a hang ends only that."""

import faulthandler
import os
import pickle
import resource
import signal
import traceback
from dataclasses import dataclass
from itertools import count, islice

import fzn_hcsp.optimise.core_guided  # or else each fork would import these two again
import fzn_hcsp.optimise.lns.adaptive_search  # noqa: F401
from fzn_hcsp.cli.options import OPTIONS
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.formats.source import read_model
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.processes.team import Team
from fzn_hcsp.proof.files import check_files
from fzn_hcsp.proof.logging.writer import ProofWriter
from fzn_hcsp.proof.models import read_for_proof
from support.commands import FZN_HCSP, PATIENCE, run
from support.running import work_of
from support.transcript import UNKNOWN, parse_output

CPU_SECONDS = 20  # a model takes a few hundredths
STALL = 5_000_000  # steps of work


class Fault(Exception):
    """Shrinking keeps to faults of the same `kind`."""

    def __init__(self, kind, detail):
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail


class OverBudget(Exception):
    """The search has had all the conflicts that it may."""


@dataclass
class Answer:
    rows: list  # in the order found
    statistics: dict
    is_finished: bool = True
    claim: str = ""  # what the checked proof shows, or the status


def _ignore(warning):
    pass


def _answer(model, solver, limit, conflicts=None):
    def poll():
        if solver.failures() > conflicts:
            raise OverBudget

    if conflicts:
        solver.set_poll(poll)
    output, is_finished = [], True
    try:
        for solution in islice(iter(solver.next_solution, None), limit):
            output.append(render_solution(model, solution))
    except OverBudget:
        is_finished = False
    return Answer(_rows(parse_output(b"".join(output).decode())), solver.statistics(), is_finished)


def _rows(transcript):
    return [tuple(solution["row"]) for solution in transcript.solutions]


def _alone(path, settings, limit, conflicts):
    model = read_model(str(path), _ignore)
    return _answer(model, FlatSolver(model, Settings(**settings)), limit, conflicts)


def _in_a_team(path, settings, limit, conflicts):
    """As `-p 2`, but with the private settings, so that clauses are shared at many restarts."""
    model, team = read_model(str(path), _ignore), Team(_ignore)
    answer = _answer(model, team.start(model, Settings(**settings), 2), limit)
    for worker in team.workers:
        ended = os.waitid(os.P_PID, worker, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        assert not (ended and ended.si_status), f"a worker died: {ended}"
    team.disband()
    return answer


def _with_a_proof(path, settings, limit, conflicts):
    names, proof = {}, path.with_suffix(".drcp")
    model = read_for_proof(str(path), _ignore, names)
    with proof.open("wb") as file:
        solver = FlatSolver(model, Settings(**settings), ProofWriter(names, file.write))
        answer = _answer(model, solver, limit, conflicts)
        solver.conclude_proof()
    if answer.is_finished and (model.direction or not answer.rows):
        answer.claim = check_files(str(path), str(proof), _ignore)
    return answer


def _by_command(path, settings, limit, conflicts):
    flags = ["-p", 2, "-i", "-s", "-r", settings.get("seed", 0)]
    for option in OPTIONS:
        if option.name != "seed" and (value := settings.get(option.name)):
            flags += [option.flag, value] if option.placeholder else [option.flag]
    result = run(FZN_HCSP, *flags, path)
    assert result.returncode == 0, f"status {result.returncode}: {result.stderr}"
    transcript = parse_output(result.stdout)
    assert transcript.verdict != UNKNOWN
    assert transcript.verdict or len(transcript.solutions) == limit, "no verdict"
    return Answer(_rows(transcript), transcript.statistics)


def _with_a_status(path, settings, limit, conflicts):
    """A stall is a count of work, so it is the same on every machine."""
    model, polls = read_model(str(path), _ignore), count()
    solver = FlatSolver(model, Settings(**settings))

    def poll():
        if next(polls) % 8 == 0 and work_of(solver.statistics()) > STALL:
            raise OverBudget

    solver.set_poll(poll)
    answer = _answer(model, solver, limit)
    if not answer.is_finished:
        answer.claim = "stalled"
    elif len(answer.rows) == limit:
        answer.claim = "enough solutions"
    elif solver.is_conclusive():
        answer.claim = "complete"
    else:
        answer.claim = "unbounded" if solver.is_unbounded else "withheld"
    return answer


ROUTES = {
    "plain": _alone,
    "team": _in_a_team,
    "proof": _with_a_proof,
    "command": _by_command,
    "status": _with_a_status,
}


def solve_apart(route, path, settings, limit, conflicts):
    """Up to `limit` solutions. Raises a `Fault` unless the process ends well.

    One process alone gives up after so many `conflicts`, unless that is None.
    """
    result, log = path.with_suffix(".pickle"), path.with_suffix(".log")
    if (child := os.fork()) == 0:
        try:
            _confine(log)
            outcome = _attempt(ROUTES[route], path, settings, limit, conflicts)
            result.write_bytes(pickle.dumps(outcome))
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if -status in (signal.SIGXCPU, signal.SIGALRM):
        raise Fault("hang", signal.strsignal(-status))
    if status != 0:
        raise Fault("crash", f"status {status}: {log.read_text(errors='replace')[-2000:]}")
    outcome = pickle.loads(result.read_bytes())
    if isinstance(outcome, Fault):
        raise outcome
    return outcome


def _attempt(route, *arguments):
    try:
        return route(*arguments)
    except Exception as error:
        return Fault(type(error).__name__, traceback.format_exc(limit=-2, chain=False))


def _confine(log):
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644), 2)
    faulthandler.disable()  # pytest's would write to its own copy of standard error
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS + 1))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(2 * PATIENCE)  # for a hang that takes no CPU; a command's own limit comes first
