"""How to solve: what the user chooses, and what only workers, proofs and tests vary."""

from fzn_hcsp.model.plan import SearchPlan

LEARNING_MODES = ("combine", "clauses", "none")
ALLDIFF_EXPLANATIONS = ("mos", "hall")
SWITCHES = ("auto", "on", "off")
OPTIMISERS = ("all", "neighbourhoods", "cores", "steps")


class Settings:
    def __init__(
        self,
        *,
        free_search: bool = False,
        ignores_annotation: bool = False,
        all_solutions: bool = False,
        shows_improvements: bool = True,
        learning: str = "combine",
        alldiff_explain: str = "mos",
        linear_alldiff: str = "auto",
        alldiff_overlap: str = "auto",
        lp: str = "auto",
        lp_terms: bool = True,
        optimise_with: str = "all",
        strengthens: bool = True,
        proves: bool = False,
        is_final: bool = False,
        seed: int = 0,
        restart_scale: int = 100,
        reduce_interval: int = 2000,
        slice_work: int = 100_000,
        solo_rounds: int = 5,
        learning_stretch: int = 1000,
        max_level_size: int = 1 << 16,
        creep_rounds: int = 256,
    ) -> None:
        self.free_search = free_search
        self.ignores_annotation = ignores_annotation  # its phases, that is
        self.all_solutions = all_solutions  # more than one may be asked for, with no objective
        self.shows_improvements = shows_improvements  # so their order must be the annotation's
        self.learning = _one_of(LEARNING_MODES, learning)
        self.alldiff_explain = _one_of(ALLDIFF_EXPLANATIONS, alldiff_explain)
        self.linear_alldiff = _one_of(SWITCHES, linear_alldiff)
        self.alldiff_overlap = _one_of(SWITCHES, alldiff_overlap)
        self.lp = _one_of(SWITCHES, lp)
        self.lp_terms = lp_terms  # whether R9 may take the LP's inequalities as parents
        self.optimise_with = _one_of(OPTIMISERS, optimise_with)  # beside the complete search
        self.strengthens = strengthens  # whether presolve does more than absorb glue
        self.proves = proves  # set by `for_proof`
        self.is_final = is_final  # the model is the whole problem, and nothing will be assumed
        self.seed = seed  # unsigned, of 64 bits
        self.restart_scale = restart_scale  # conflicts in the shortest run of our own schedule
        self.reduce_interval = reduce_interval  # conflicts before learned clauses are first deleted
        self.slice_work = slice_work  # steps of propagation in one turn of the complete search
        self.solo_rounds = solo_rounds  # its turns before a helper may start
        self.learning_stretch = (
            learning_stretch  # conflicts before a fixed search may stop learning
        )
        self.max_level_size = max_level_size  # changes; a longer level of the trail is condensed
        self.creep_rounds = creep_rounds  # that moving bounds may make before they are damped

    def changed(self, **changes: object) -> "Settings":
        return Settings(**{**vars(self), **changes})

    def for_plan(self, plan: SearchPlan) -> "Settings":
        """The search may always depart from an order that the model did not ask for."""
        return self.changed(free_search=True) if plan.is_suggested else self

    def for_proof(self) -> "Settings":
        """The same, less all reasoning that DRCP cannot state."""
        helps = self.optimise_with in ("all", "neighbourhoods")
        return self.changed(
            proves=True,
            strengthens=False,
            learning="clauses",
            linear_alldiff="off",
            alldiff_overlap="off",
            lp="off",
            optimise_with="neighbourhoods" if helps else "steps",
        )

    def is_free(self, plan: SearchPlan) -> bool:
        """Whether the search may take any order."""
        return self.free_search or not (plan.phases or plan.warm_start)

    def may_skip(self, plan: SearchPlan) -> bool:
        """Whether the search may pass over improving solutions."""
        return self.is_free(plan) or not self.shows_improvements

    def takes_any_solution(self, plan: SearchPlan) -> bool:
        """Whether any one of several equally good solutions will do, found by whatever means."""
        return self.is_final and self.strengthens and self.is_free(plan) and not self.all_solutions

    def may_strengthen(self, plan: SearchPlan) -> bool:
        """Whether presolve may make propagation stronger than the model asks."""
        return self.strengthens and (self.free_search or plan.is_static())


def _one_of(words: tuple[str, ...], word: str) -> str:
    if word not in words:
        raise ValueError(f"expected one of {', '.join(words)}, not {word!r}")
    return word
