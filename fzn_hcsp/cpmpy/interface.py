"""CPMpy's solver interface, over one `Model` and one `Solver` that follows it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from time import monotonic
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist, is_num
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import fzn_hcsp as hcsp
from fzn_hcsp.cpmpy.translator import Translator

NAME = "hcsp"
EXIT_STATUSES = {
    hcsp.Status.OPTIMAL: ExitStatus.OPTIMAL,
    hcsp.Status.FEASIBLE: ExitStatus.FEASIBLE,
    hcsp.Status.INFEASIBLE: ExitStatus.UNSATISFIABLE,
    hcsp.Status.UNKNOWN: ExitStatus.UNKNOWN,
}
SOLVER_OPTIONS = ("seed", "free_search", "workers", "cluster", "log")


class CPM_hcsp(SolverInterface):  # type: ignore[misc]
    """Further keywords of `solve` and `solveAll` are those of `Solver` and of its methods."""

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"{NAME} has no subsolvers, so none named {subsolver!r}")
        self._model = hcsp.Model()
        self._translator = Translator(self._model)
        self._solver, self._options = hcsp.Solver(self._model), dict[str, Any]()
        self._objective: hcsp.Expression | None = None
        self._core: list[Any] | None = None
        super().__init__(NAME, cpm_model)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return hcsp.__version__

    @property
    def native_model(self) -> hcsp.Model:
        return self._model

    # The model

    def solver_var(self, cpm_var: Any) -> Any:
        return cpm_var if is_num(cpm_var) else self._translated([cpm_var])[0]

    def transform(self, cpm_expr: Any) -> list[Any]:
        """Nothing is flattened or decomposed here, since the library takes nested expressions."""
        return list(toplevel_list(cpm_expr))

    def add(self, cpm_expr: Any) -> "CPM_hcsp":
        self._declare(cpm_expr)
        constraints = self.transform(cpm_expr)
        direct = [c.callSolver(self, hcsp) for c in constraints if isinstance(c, DirectConstraint)]
        others = [c for c in constraints if not isinstance(c, DirectConstraint)]
        self._model.add([*self._translator.conditions(others), *direct])
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool = True) -> None:
        if isinstance(expr, FloatSum):
            raise NotSupportedError(f"{NAME} takes no FloatSum: scale it to whole numbers")
        (self._objective,) = self._translated([expr])
        (self._model.minimize if minimize else self._model.maximize)(self._objective)

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Replaces any earlier hint."""
        variables, values = self._translated(flatlist([cpm_vars])), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"{len(variables)} variables cannot take {len(values)} values")
        self._model.clear_hints()
        self._model.add_hint(variables, values)

    # Solving

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """An assumption may be any constraint. `display` is shown for each solution on the way."""
        _check_time_limit(time_limit)
        assumed = _assumed(assumptions)
        conditions = self._conditions(assumed)
        solver, started = self._solver_with(options), monotonic()
        if display is not None:
            options["on_solution"] = lambda found: self._show(found, display)
        result = solver.solve(time_limit=time_limit, assumptions=conditions, **options)
        self._take_values(result)
        self._take_status(EXIT_STATUSES[result.status], started)
        if result.status is hcsp.Status.INFEASIBLE:
            by_condition = {id(p): item for p, item in zip(conditions, assumed, strict=True)}
            self._core = [by_condition[key] for key in dict.fromkeys(map(id, result.core))]
        return bool(result)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """With an objective, the optimal solutions. The solver can be used again afterwards."""
        _check_time_limit(time_limit)
        conditions = self._conditions(_assumed(assumptions))
        solver, started = self._solver_with(options), monotonic()
        list_solutions = self._optima if self.has_objective() else hcsp.Solver.solutions
        self._take_values(None)
        count, is_complete = 0, False
        with suppress(TimeoutError):
            for found in list_solutions(
                solver, time_limit=time_limit, assumptions=conditions, **options
            ):
                self._show(found, display)
                count += 1
                if count == solution_limit:
                    break
            else:
                is_complete = True
        if is_complete:
            self._take_status(ExitStatus.OPTIMAL if count else ExitStatus.UNSATISFIABLE, started)
        else:
            self._take_status(ExitStatus.FEASIBLE if count else ExitStatus.UNKNOWN, started)
        return count

    def get_core(self) -> list[Any]:
        """Assumptions that cannot all hold. Minimal, if `solve` was given `minimal_core=True`."""
        if self._core is None:
            raise ValueError("there is a core only after `solve` has shown there is no solution")
        return list(self._core)

    @classmethod
    def mus_native(cls, soft: Any, hard: Any = ()) -> list[Any]:
        solver = cls().add(list(hard) if isinstance(hard, tuple) else hard)
        if solver.solve(assumptions=toplevel_list(soft, merge_and=False), minimal_core=True):
            raise AssertionError("MUS: model must be UNSAT")  # as CPMpy's own tools do
        return solver.get_core()

    def _declare(self, expressions: Any) -> None:
        for variable in get_variables(expressions):
            self.user_vars.add(variable)
            self._varmap[variable.name] = self._translator.declare(variable)

    def _translated(self, expressions: list[Any]) -> list[hcsp.Expression]:
        self._declare(expressions)
        return self._translator.expressions(expressions)

    def _conditions(self, constraints: list[Any]) -> list[hcsp.BoolExpression]:
        self._declare(constraints)
        return self._translator.conditions(constraints)

    def _solver_with(self, options: dict[str, Any]) -> hcsp.Solver:
        """Takes its own out of the options. A change in them loses what was learned."""
        own = {name: options.pop(name) for name in SOLVER_OPTIONS if name in options}
        if own != self._options:
            self._solver, self._options = hcsp.Solver(self._model, **own), own
        return self._solver

    def _optima(
        self, solver: hcsp.Solver, *, time_limit: float | None, assumptions: list[Any]
    ) -> Iterator[hcsp.Result]:
        best = solver.solve(time_limit=time_limit, assumptions=assumptions)
        if best.status in (hcsp.Status.FEASIBLE, hcsp.Status.UNKNOWN):
            raise TimeoutError
        if self._objective is not None and best.objective is not None:
            left = time_limit and max(time_limit - best.statistics["seconds"], 0)
            tied = self._model._as_question([*assumptions, self._objective == best.objective])
            yield from hcsp.Solver(tied, **self._options).solutions(time_limit=left)

    def _show(self, result: hcsp.Result, display: Any) -> None:
        self._take_values(result)
        self.print_display(display)

    def _take_values(self, result: hcsp.Result | None) -> None:
        self.objective_value_ = None
        if result and self._objective is not None:
            self.objective_value_ = int(result.value(self._objective))
        for variable in self.user_vars:
            variable._value = result.value(self._varmap[variable.name]) if result else None

    def _take_status(self, exit_status: ExitStatus, started: float) -> None:
        self._core = None
        self.cpm_status = status = SolverStatus(self.name)
        status.exitstatus = exit_status
        status.runtime = status.solve_time = monotonic() - started


def _assumed(assumptions: Iterable[Any] | None) -> list[Any]:
    return [] if assumptions is None else list(flatlist(list(assumptions)))


def _check_time_limit(seconds: float | None) -> None:
    if seconds is not None and seconds <= 0:
        raise ValueError(f"a time limit must be positive, not {seconds}")
