"""One run of `hcsp explain`: the conflicts, then the steps, then the repairs, each in its time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from fzn_hcsp.explain.advice import Adviser
from fzn_hcsp.explain.budget import TimeBudget
from fzn_hcsp.explain.conflicts import ConflictSearch, Groups
from fzn_hcsp.explain.cycles import cycle_of
from fzn_hcsp.explain.minizinc.citations import Citations
from fzn_hcsp.explain.minizinc.model import MiniZincModel
from fzn_hcsp.explain.optimum import better_than, find_optimum
from fzn_hcsp.explain.steps import FlatStep, cited, effort
from fzn_hcsp.explain.stepwise.pipeline import Explainer
from fzn_hcsp.explain.trust import Trust
from fzn_hcsp.explain.wording.faults import fault_of, listing, quantity_of
from fzn_hcsp.explain.wording.names import ConstraintName, VariableName
from fzn_hcsp.explain.wording.report import Claim, Conflict, Report, WordedStep, worded
from fzn_hcsp.explain.wording.text import Text
from fzn_hcsp.model.errors import InputError

INDEPENDENT = 3  # conflicts that are shown unasked
SHORT = 2  # an effort at which the rest of the model is not searched for better steps
CUT_SHORT = (
    "stopped early, first while {}. All that is shown is valid; --time-limit gives it longer."
)
CONFINED = "unbounded integers were limited to -2^60..2^60, and the answer may rest on that."
UNSWITCHED = (
    "MiniZinc cannot isolate the constraint at {}, so what it concluded from that one may be "
    "used without mention."
)
MORE = "looking for more conflicts"
ALL_TRUSTED = "the trusted constraints conflict by themselves."


class Question(NamedTuple):
    mode: str | None  # of minimisation; None for the conflicts alone
    conflicts: int | None  # how many to list, whether independent or not
    trusted: list[str]
    is_full: bool


class Inquiry:
    """Fills in the report, and gives `show` each section of its text. That happens outside the
    budget's stages, which may end at any point."""

    def __init__(
        self,
        model: MiniZincModel,
        request: Question,
        budget: TimeBudget,
        show: Callable[[list[str]], None],
    ) -> None:
        self.model, self.request, self.budget, self.show = model, request, budget, show
        self.problem, self.names = model.mapping.problem, model.mapping.names
        self.report = Report(names=self.names)
        self.text = Text(self.report, request.is_full)
        self.trust = Trust(request.trusted)
        self.origins: list[object] = [instance.origin for instance in model.mapping.instances]
        self._mark_trusted()
        self.search = self._new_search()
        self.citations = Citations(model, self.problem, None)

    def run(self) -> Report:
        report, budget = self.report, self.budget
        is_solved = budget.attempt("solving", 1, self._solve)
        self.show(self.text.headline())
        if is_solved and report.status != "satisfiable":
            budget.note_solved()
            self._explain()
            self._add_notes()
        report.is_finished = not budget.cut
        report.domains = {x: self.problem.domain(x) for x in self.problem.variables}
        self.show(self.text.notes())
        return report

    def _mark_trusted(self) -> None:
        if not self.request.trusted:
            return
        for group, instance in enumerate(self.model.mapping.instances):
            site, name = self.model.site_of(instance), self.names.constraints[group]
            items = [outer.item for outer in site.chain] if site else []
            if self.trust.covers_constraint(name, [item.place(item.tokens[:1]) for item in items]):
                self.names.constraints[group] = replace(name, is_trusted=True)
        for declaration in self.model.source.declarations.values():
            self.trust.covers(declaration.name, declaration.place)
        if unmatched := self.trust.unmatched():
            raise InputError(0, f"--trust {unmatched[0]}: no constraint or declaration matches")

    def _new_search(self) -> ConflictSearch:
        trusted = (group for group, name in enumerate(self.names.constraints) if name.is_trusted)
        return ConflictSearch(self.problem, self.budget.poll, trusted, self.origins)

    def _solve(self) -> None:
        report = self.report
        if not self.search.is_repair(frozenset()):
            report.status = "unsatisfiable"
        elif not self.problem.model.direction:
            report.status = "satisfiable"
        else:
            optimum, is_confined = find_optimum(self.search.oracle)
            self.names.constraints.append(self._goal(optimum))
            self.origins.append(None)
            self.problem = better_than(self.problem, optimum)
            self.search = self._new_search()
            self.citations = Citations(self.model, self.problem, optimum)
            self.search.oracle.is_confined = is_confined
            report.status, report.objective = "optimal", optimum

    def _goal(self, best: int) -> ConstraintName:
        model = self.problem.model
        objective = self.names.variables.get(model.objective, VariableName("objective"))
        test = "<" if model.direction > 0 else ">"
        return ConstraintName(
            f"{objective.name} {test} {objective.value(best)}", "a better solution"
        )

    def _explain(self) -> None:
        report, request = self.report, self.request
        self.search.latest = self.problem.everything()  # in case there is no time at all
        self._add_conflict(lambda: self.search.minimise(self.problem.everything()), 0.5)
        # After a contradiction of its own, the compiler gives nothing of the rest of the model.
        is_whole = report.status == "unsatisfiable" and not self.model.mapping.is_inconsistent
        if is_whole or request.conflicts:
            self._add_more_conflicts()
        first = report.conflicts[0]
        whole = WordedStep(first.constraints, sorted(self.problem.scope(first.constraints)), [], [])
        report.steps = [replace(whole, domains=first.domains, remarks=first.remarks)]
        if request.mode is None:
            return
        if first.is_minimal and len(first.constraints) > 1 and not self._cycle(first):
            self._add_steps(request.mode, 0.25 if is_whole else 0.6)
        self.show(self.text.steps())
        if is_whole:
            Adviser(self.citations, self.search, self.trust, self.budget, report).run()
            self.show(self.text.repairs())

    def _add_more_conflicts(self) -> None:
        def find() -> Groups | None:
            conflicts = self.search.every() if self.request.conflicts else self.search.independent()
            return next(islice(conflicts, len(self.report.conflicts), None), None)

        def look_further() -> None:
            used = frozenset().union(*(c.constraints for c in self.report.conflicts))
            self.report.has_more_conflicts = not self.search.is_repair(used - self.search.trusted)

        share = 0.25 if self.request.mode else 0.6
        while len(self.report.conflicts) < (self.request.conflicts or INDEPENDENT):
            if not self._add_conflict(find, share):
                return
        if self.budget.attempt(MORE, share, look_further):
            self.show(self.text.more())

    def _add_conflict(self, find: Callable[[], Groups | None], share: float) -> bool:
        """Shows what `find` gives, or what it has reached when its time is up, if anything."""
        found: list[Groups | None] = []
        stage = MORE if self.report.conflicts else "narrowing the conflict"
        is_minimal = self.budget.attempt(stage, share, lambda: found.append(find()))
        groups, self.search.latest = found[0] if found else self.search.latest, None
        if groups is None or not is_minimal and self.report.conflicts:
            return False
        if not is_minimal:
            self.search.found.append(groups)
        conflict = Conflict(sorted(groups), is_minimal)
        self._cite([conflict], 0.5 if is_minimal else 0.15)
        conflict.remarks = self.citations.warnings + self._faults(conflict, [])
        if len(cycle := self._cycle(conflict)) > 2:
            path = listing([self.names.variables[x].name for x in cycle], 12)
            conflict.remarks.append(f"they form a cycle through {path}, which no values satisfy")
        self.report.conflicts.append(conflict)
        self.show(self.text.conflict(len(self.report.conflicts) - 1))
        return True

    def _cycle(self, conflict: Conflict) -> list[int]:
        """Its variables, if the conflict is a cycle that rests on none of their domains."""
        cycle = cycle_of(self.problem, frozenset(conflict.constraints))
        return [] if {domain.operand for domain in conflict.domains}.intersection(cycle) else cycle

    def _add_steps(self, mode: str, share: float) -> None:
        """The conflict's own steps are the quickest to find. Other constraints may shorten them."""
        conflict, rest = frozenset(self.report.conflicts[0].constraints), self.problem.everything()
        explainer = self._explainer(conflict)
        self.budget.attempt("finding steps", share, partial(explainer.find_steps, mode))
        if rest != conflict and _effort(explainer) > SHORT:
            wider = self._explainer(rest)
            self.budget.attempt("shortening the steps", share, partial(wider.find_steps, mode))
            explainer = min(explainer, wider, key=_effort)
        if mode == "global":
            explainer = self._explainer(explainer.problem.everything(), explainer.best)
            self.budget.attempt("shortening the steps", share / 2, explainer.make_smallest)
        best = explainer.best or []
        if len(best) > 1 or cited(best) != conflict:
            self.report.steps = steps = worded(best, self.problem, self.names)
            self._cite(steps, share)
            steps[-1].remarks = self._faults(steps[-1], steps[-1].uses)

    def _explainer(self, groups: Groups, best: list[FlatStep] | None = None) -> Explainer:
        explainer = Explainer(self.problem.only(groups), self.budget.poll, self.budget.describe)
        explainer.best = best or [FlatStep(groups, (), ())]
        return explainer

    def _cite(self, parts: Sequence[Conflict | WordedStep], share: float) -> None:
        """Words their constraints, and spends that share on the domains that they rest on."""
        citations, groups = self.citations, {group for part in parts for group in part.constraints}

        def narrow() -> None:
            citations.open(groups, self.budget.poll)
            for part in reversed(parts):
                claims = (part.uses, part.derives) if isinstance(part, WordedStep) else ([], [])
                uses, derives = ([(c.variable, c.stated) for c in some] for some in claims)
                citations.narrow(part.constraints, uses, derives, partial(setattr, part, "domains"))

        citations.warnings = []
        self.budget.attempt("reading the data", 0.8, partial(citations.word, groups))
        for part in parts:
            part.domains = citations.possible(part.constraints)
        self.budget.attempt("narrowing the domains", share, narrow)

    def _faults(self, part: Conflict | WordedStep, uses: list[Claim]) -> list[str]:
        """Why a global fails, if that is all that the part cites."""
        calls = [self.names.constraints[group].call for group in part.constraints]
        if len(calls) != 1 or calls[0] is None:
            return []
        known = [(d.operand, d.values) for d in part.domains if d.operand and d.values]
        known += [(claim.variable, claim.stated) for claim in uses]
        terms = [[quantity_of(x, self.names, known) for x in xs] for xs in calls[0].arguments]
        return list(filter(None, [fault_of(calls[0].name, terms)]))

    def _add_notes(self) -> None:
        notes, search = self.report.notes, self.search
        places = [i.place(i.tokens) for i in self.model.unswitched if i.keyword == "constraint"]
        notes += [UNSWITCHED.format(place.location) for place in places]
        if search.trusted and any(conflict <= search.trusted for conflict in search.found):
            notes.append(ALL_TRUSTED)
        if search.oracle.is_confined:
            notes.append(CONFINED)
        if self.budget.cut:
            notes.append(CUT_SHORT.format(self.budget.cut[0]))


def _effort(explainer: Explainer) -> int:
    """Weighted by the largest step, which is where a reader gets stuck."""
    steps = explainer.best or []
    return effort(steps) * max(len(step.constraints) for step in steps)
