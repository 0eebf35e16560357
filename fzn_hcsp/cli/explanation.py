"""What `hcsp explain` does with its arguments, the terminal and Ctrl-C."""

import json
import signal
import sys
from argparse import Namespace
from math import inf
from pathlib import Path
from time import monotonic

from fzn_hcsp.cli.registration import EXECUTABLE, SOLVER_ID, configuration, library
from fzn_hcsp.explain.inquiry import inquire
from fzn_hcsp.explain.minizinc.compiler import CompilerError
from fzn_hcsp.explain.minizinc.mapping import map_model
from fzn_hcsp.explain.page import render_page
from fzn_hcsp.explain.report import Report
from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import InputError, InternalError, OutputError
from fzn_hcsp.search.deadline import OutOfTime

ANSWERED, UNKNOWN, FAILED = 0, 1, 2
INTERVAL = 0.1  # seconds between updates of the progress line
PAGE_START = b"<!DOCTYPE html>"
CLEAR_LINE = "\r\x1b[K"
UNSWITCHED = (
    "MiniZinc cannot isolate the constraint at {}:{}, so what it concluded from that one may be "
    "used without mention."
)


class Monitor:
    """Keeps the time limit, which Ctrl-C brings forward, and the progress line."""

    def __init__(self, limit: float | None) -> None:
        self.started = self.shown = monotonic()
        self.deadline = self.started + (limit or inf)
        self.stage = "compiling"
        self.is_live = sys.stderr.isatty()

    def interrupt(self, *_: object) -> None:
        self.deadline = -inf

    def enter(self, stage: str) -> None:
        self.stage = stage

    def poll(self) -> None:
        now = monotonic()
        if now >= self.deadline:
            raise OutOfTime
        if self.is_live and now >= self.shown + INTERVAL:
            self.shown = now
            self.show(f"{now - self.started:.1f} s, {self.stage}")

    def show(self, line: str) -> None:
        if self.is_live:
            print(CLEAR_LINE + line, end="", file=sys.stderr, flush=True)


def explain(arguments: Namespace) -> int:
    page = arguments.html and Path(arguments.html)
    try:
        if page:
            refuse_overwriting(page, PAGE_START, arguments.files)
        report = _report(arguments)
    except OutputError as error:
        return _fail(f"{page}: cannot write the page: {error}")
    except CompilerError as error:
        return _fail(str(error))
    except InputError as error:
        return _fail(f"{arguments.files[0]}: {error.cause}")
    except InternalError as error:
        return _fail(f"{arguments.files[0]}: internal error, please report it: {error}")
    status = UNKNOWN if report.status == "unknown" else ANSWERED
    if page:  # before the text, whose reader may leave early
        try:
            page.write_text(render_page(report), "utf-8")
        except OSError as error:
            status = _fail(f"{page}: cannot write the page: {error.strerror}")
    sys.stdout.write(
        json.dumps(report.data(), indent=1) + "\n" if arguments.json else report.text()
    )
    return status


def _report(arguments: Namespace) -> Report:
    watch = Monitor(arguments.time_limit)
    # Under another id, the defaults that MiniZinc's preferences give the solver do not apply.
    solver = configuration(EXECUTABLE, str(library())) | {"id": f"{SOLVER_ID}-explain"}
    previous = signal.signal(signal.SIGINT, watch.interrupt)
    try:
        mapping = map_model(arguments.files, arguments.data, solver, watch.poll)
        mode = None if arguments.mus else arguments.minimize
        report = inquire(mapping.problem(), mapping.names, mode, watch.poll, watch.enter)
    except (OutOfTime, CompilerError):
        if monotonic() < watch.deadline:
            raise
        return Report()  # Ctrl-C reaches the compiler too, and makes it fail
    finally:
        signal.signal(signal.SIGINT, previous)
        watch.show("")
    places = [item.place(item.tokens) for item in mapping.rewriting.unswitched]
    report.notes += [UNSWITCHED.format(p.file, p.line) for p in places if report.steps]
    return report


def _fail(message: str) -> int:
    print(f"hcsp: {message}", file=sys.stderr)
    return FAILED
