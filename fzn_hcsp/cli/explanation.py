"""What `hcsp explain` does with its arguments, the terminal and Ctrl-C."""

import json
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from fzn_hcsp.cli import console
from fzn_hcsp.cli.registration import EXECUTABLE, SOLVER_ID, configuration, library
from fzn_hcsp.explain.budget import TimeBudget
from fzn_hcsp.explain.inquiry import Inquiry, Question
from fzn_hcsp.explain.minizinc.compiler import Compiler, CompilerError, Inputs
from fzn_hcsp.explain.minizinc.model import MiniZincModel
from fzn_hcsp.explain.wording.ide import ide_message
from fzn_hcsp.explain.wording.page import render_page
from fzn_hcsp.explain.wording.report import Report
from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import InputError, InternalError, OutputError

ANSWERED, UNKNOWN, FAILED = 0, 1, 2
TICK = 0.1  # seconds between updates of the progress line
PAGE_START = b"<!DOCTYPE html>"
CLEAR_LINE = "\r\x1b[K"


class Terminal:
    """Prints each section of the text as it comes, and a progress line between them."""

    def __init__(self, arguments: Namespace, budget: TimeBudget) -> None:
        self.arguments, self.budget = arguments, budget
        self.is_live = sys.stderr.isatty()
        self.files: list[str] = []  # that the text may name
        self.failure: OSError | None = None  # of the output, which must not cost the page

    def show(self, lines: list[str]) -> None:
        if lines and not self.arguments.json:
            is_ide = self.arguments.json_stream
            self.write(ide_message(lines, self.files) if is_ide else "\n".join(lines))

    def write(self, text: str) -> None:
        self.show_progress("")
        try:
            if self.failure is None:
                print(text, flush=True)
        except OSError as error:
            if not self.arguments.html:
                raise
            self.failure = error

    def show_progress(self, line: str) -> None:
        if self.is_live:
            console.write(console.STDERR, (CLEAR_LINE + line).encode())

    @contextmanager
    def watching(self) -> Iterator[None]:
        """A timer keeps the deadlines, which Ctrl-C and the IDE's stop button bring forward."""
        handlers = {
            signal.SIGALRM: self._tick,
            signal.SIGINT: self._stop,
            signal.SIGTERM: self._stop,
        }
        previous = {number: signal.signal(number, handler) for number, handler in handlers.items()}
        signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            for number, handler in previous.items():
                signal.signal(number, handler)
            self.show_progress("")

    def _stop(self, *_: object) -> None:
        self.budget.interrupt()

    def _tick(self, *_: object) -> None:
        if self.budget.stage:
            doing = ": ".join(filter(None, [self.budget.stage, self.budget.detail]))
            self.show_progress(f"{monotonic() - self.budget.started:.1f} s, {doing}")
        self.budget.enforce()


def explain(arguments: Namespace) -> int:
    page = arguments.html and Path(arguments.html)
    terminal = Terminal(arguments, TimeBudget(arguments.time_limit))
    try:
        if page:
            refuse_overwriting(page, PAGE_START, arguments.files + arguments.data_files)
        with TemporaryDirectory() as folder, terminal.watching():
            report = _report(arguments, terminal, Path(folder))
    except OutputError as error:
        return _fail(f"{page}: cannot write the page: {error}")
    except CompilerError as error:
        return _fail(str(error))
    except InputError as error:
        return _fail(f"{arguments.files[0]}: {error.cause}")
    except InternalError as error:
        return _fail(f"{arguments.files[0]}: internal error, please report it: {error}")
    status = UNKNOWN if report.status == "unknown" else ANSWERED
    if page:
        try:
            page.write_text(render_page(report), "utf-8")
        except OSError as error:
            status = _fail(f"{page}: cannot write the page: {error.strerror}")
    if arguments.json:
        terminal.write(json.dumps(report.data(), indent=1))
    if terminal.failure:
        raise terminal.failure
    return status


def _report(arguments: Namespace, terminal: Terminal, folder: Path) -> Report:
    files, budget = arguments.files + arguments.data_files, terminal.budget
    inputs = Inputs(files, arguments.data, arguments.folders, arguments.minizinc_exe)
    # Under another id, the defaults that MiniZinc's preferences give the solver do not apply.
    solver = configuration(EXECUTABLE, str(library())) | {"id": f"{SOLVER_ID}-explain"}
    compiler, models = Compiler(inputs, solver, folder, budget.poll), []
    if not budget.attempt("compiling", 1, lambda: models.append(MiniZincModel(compiler))):
        terminal.show([Report().headline])
        return Report()
    terminal.files = list(models[0].mapping.names.sources)
    mode = None if arguments.mus else arguments.minimize
    request = Question(mode, arguments.conflicts, arguments.trust, arguments.full)
    return Inquiry(models[0], request, budget, terminal.show).run()


def _fail(message: str) -> int:
    print(f"hcsp: {message}", file=sys.stderr)
    return FAILED
