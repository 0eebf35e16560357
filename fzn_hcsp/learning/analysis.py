"""AnalyzeConflict, Algorithm 1 of Veksler and Strichman, "Learning general constraints in CSP"."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Range, Source, Var
from cython.cimports.fzn_hcsp.learning.database import Database
from cython.cimports.fzn_hcsp.learning.minimise import Minimiser
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.learning.relax import relax
from cython.cimports.fzn_hcsp.learning.types import Node
from cython.cimports.fzn_hcsp.native import check_signals, ensure, i32, i64, vector


@cython.cclass
class Analysis:
    engine: Engine
    domains: Domains
    database: Database
    nogood: Nogood
    minimiser: Minimiser
    nodes: vector[Node]  # scratch
    # The outcome of `analyse`:
    involved: vector[Range]  # every fact that took part
    clause: vector[Range]
    conflict_level: i32  # the lowest at which the clause is false; 0 refutes the problem
    asserting_level: i32
    glue: i32
    asserted: Var
    runner_up: Var

    def __init__(self, engine: Engine, reduce_interval: i64) -> None:
        self.engine = engine
        self.domains = engine.domains
        self.database = Database(engine, reduce_interval)
        self.nogood = Nogood(engine.domains)
        self.minimiser = Minimiser(engine, self.nogood)

    def analyse(self, floor: i32) -> cython.int:
        """Derives an asserting clause from the premises, which cannot all hold.

        Stops short at a clause that is false at level `floor`, which may hold several decisions.
        """
        nogood = self.nogood
        self.involved.clear()
        self.clause.clear()
        nogood.reset()
        _absorb_premises(self)
        pivot = self.domains.changes.size()
        while nogood.open_variables != 1:  # Stop: one variable, however many of its changes
            if nogood.open_variables == 0:
                nogood.focus()
                if nogood.level <= floor:
                    break
            else:
                pivot = nogood.latest_before(pivot)
                _resolve(self, pivot)
                check_signals()
        self.conflict_level = nogood.level
        self.minimiser.minimise()
        _summarise(self)
        nogood.write(cython.address(self.clause))
        return 0

    def learn(self) -> cython.void:
        """Stores the clause and propagates it, at a level from its asserting one up."""
        clauses = self.engine.clauses
        clauses.draft.swap(self.clause)
        stored = clauses.add_asserting(
            self.domains, self.asserted, self.runner_up, self.asserting_level
        )
        self.database.record(stored, self.glue)


@cython.cfunc
def _absorb_premises(analysis: Analysis) -> cython.void:
    relax(analysis.domains, cython.address(analysis.nodes))
    analysis.nogood.add(cython.address(analysis.nodes))


@cython.cfunc
def _resolve(analysis: Analysis, pivot: i32) -> cython.void:
    """Infer's fallback: signed resolution with the explanation of the change at `pivot`."""
    fact = analysis.nogood.fact_at(pivot)
    reason = analysis.domains.changes[pivot].reason
    analysis.involved.push_back(fact)
    analysis.nogood.drop(pivot)
    if reason.source == Source.CLAUSE:
        analysis.database.bump(reason.data)
    analysis.engine.explain(fact, reason, pivot)
    relax(analysis.domains, cython.address(analysis.nodes))
    for node in analysis.nodes:
        ensure(node.position < pivot)
    analysis.nogood.add(cython.address(analysis.nodes))


@cython.cfunc
def _summarise(analysis: Analysis) -> cython.void:
    """Finds the asserting variable and level, and the glue. Each variable counts at its node."""
    nogood, d = analysis.nogood, analysis.domains
    nogood.tidy()
    analysis.asserting_level = 0
    analysis.glue = 1
    level = nogood.level
    for index in range(nogood.positions.size() - 1, -1, -1):
        position = nogood.positions[index]
        change = cython.address(d.changes[position])
        analysis.involved.push_back(nogood.fact_at(position))
        if change.level == nogood.level:
            analysis.asserted = change.var
        elif change.var >> 1 != analysis.asserted >> 1 and change.level != level:
            level = change.level
            analysis.glue += 1
            if analysis.asserting_level == 0:
                analysis.asserting_level, analysis.runner_up = level, change.var
