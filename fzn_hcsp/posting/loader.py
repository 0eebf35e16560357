"""Gives each constraint of a model to the code that posts its relation."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    Literal,
    View,
    negated,
    opposite,
    shifted,
    within,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.registry import is_global, module_of
from cython.cimports.fzn_hcsp.model.types import (
    Consistency,
    FlatConstraint,
    Mode,
    Relation,
    Span,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import check_signals, i32, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.posting.arithmetic import (
    post_abs,
    post_div,
    post_larger,
    post_maximum,
    post_mod,
    post_pow,
    post_times,
)
from cython.cimports.fzn_hcsp.posting.cliques import Disequalities
from cython.cimports.fzn_hcsp.posting.logic import (
    post_boolean_comparison,
    post_connective,
    post_set_in,
    post_xor,
)
from cython.cimports.fzn_hcsp.posting.overlaps import post_overlaps
from cython.cimports.fzn_hcsp.posting.proof_logger import ProofLogger
from cython.cimports.fzn_hcsp.posting.sums import Sum
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.presolve.aliases import Aliases
from cython.cimports.fzn_hcsp.presolve.presolver import Presolve
from cython.cimports.fzn_hcsp.propagators.extensional.constant_element import (
    ConstantArray,
    post_lookup,
)
from cython.cimports.fzn_hcsp.propagators.extensional.element import post_element

from fzn_hcsp.model.errors import InputError, InternalError
from fzn_hcsp.model.registry import relation_of
from fzn_hcsp.model.settings import Settings

ALL_DIFFERENT = cython.declare(i32, relation_of("all_different"))
OPERATORS = {Relation.TIMES: "*", Relation.DIV: "div", Relation.MOD: "mod", Relation.POW: "^"}


def load(model: FlatModel, engine: Engine, settings: Settings) -> Variables:
    """Posts the model, all of whose domains are finite."""
    presolve = Presolve(model, settings.strengthens)
    loader = Loader(Variables(model, presolve.aliases, engine), settings)
    for index in range(model.constraints.size()):
        check_signals()
        if presolve.is_definition[index]:
            c = cython.address(model.constraints[index])
            presolve.is_absorbed[index] = loader.variables.define(c.control, loader.test(c))
    groups = cython.declare(vector[vector[View]])
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        if c.relation == ALL_DIFFERENT:
            groups.push_back(loader.variables.views(model.array(c, 0)))
    loader.total.know_distinct(groups, settings.linear_alldiff)
    if settings.may_strengthen(model.plan):
        loader.total.disequalities = Disequalities(engine)
        loader.posting.may_strengthen = True
    for index in range(model.constraints.size()):
        check_signals()
        if not presolve.is_absorbed[index] and not engine.domains.failed:
            loader.post(cython.address(model.constraints[index]))
    if loader.total.disequalities is not None:
        loader.total.disequalities.post(loader.posting.explains_by_obstacles)
    post_overlaps(engine, groups, settings.alldiff_overlap)
    loader.variables.finish()
    return loader.variables


def load_more(variables: Variables, settings: Settings, first: i32) -> None:
    """At the root: posts the model's new variables, and its constraints from index `first` on."""
    variables.take_on_new()
    loader, model = Loader(variables, settings), variables.model
    for index in range(first, model.constraints.size()):
        check_signals()
        if not variables.engine.domains.failed:
            loader.post(cython.address(model.constraints[index]))
    variables.finish()


def load_plainly(
    model: FlatModel, engine: Engine, settings: Settings, proof_logger: ProofLogger
) -> Variables:
    """For a proof: each variable is one of the model's, and each reason rests on one constraint."""
    loader = Loader(Variables(model, Aliases(model), engine), settings)
    loader.variables.finish()
    proof_logger.note_variables(loader.variables)
    for index in range(model.constraints.size()):
        check_signals()
        if not engine.domains.failed:
            loader.post(cython.address(model.constraints[index]))
            proof_logger.note_posted(index + 1)
    return loader.variables


@cython.final
@cython.cclass
class Loader:
    model: FlatModel
    engine: Engine
    variables: Variables
    total: Sum
    tables: dict[object, ConstantArray | None]  # by span; None if it holds a variable
    posting: Posting
    may_add_variables: bool

    def __init__(self, variables: Variables, settings: Settings) -> None:
        self.model, self.engine, self.variables = variables.model, variables.engine, variables
        self.total = Sum(variables.engine, variables.differences)
        self.total.tightens = settings.strengthens
        self.tables = {}
        self.posting = Posting(variables, settings.alldiff_explain == "mos")
        self.may_add_variables = not settings.proves

    @cython.cfunc
    @cython.exceptval(-1)
    def post(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        relation = c.relation
        if relation in (Relation.EQ, Relation.NE, Relation.LE, Relation.LT):
            if self._are_boolean(c, 2):
                return post_boolean_comparison(self.variables, c)
            return self._post_comparison(c)
        if relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE, Relation.PLUS):
            return self._post_comparison(c)
        if relation in (Relation.ARRAY_MIN, Relation.ARRAY_MAX):
            return self._post_extremum(c)
        if relation == Relation.ABS:
            return post_abs(self.total, self._view(c, 0), self._view(c, 1))
        if relation == Relation.ARRAY_XOR:
            return post_xor(self.variables, c)
        if relation == Relation.ELEMENT:
            return self._post_element(c)
        if is_global(relation):
            self.posting.record = c
            module_of(relation).post(self.posting)
        elif relation == Relation.SET_IN:
            post_set_in(self.variables, c)
        elif relation in (Relation.TIMES, Relation.MIN) and self._are_boolean(c, 3):
            self._post_conjunction(c)
        elif Relation.TIMES <= relation <= Relation.MAX:
            self._post_function(c)
        elif Relation.AND <= relation <= Relation.CLAUSE:
            post_connective(self.variables, c)
        else:
            raise InternalError(f"nothing posts relation {relation}")
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def test(self, c: cython.pointer[FlatConstraint]) -> Literal:
        """The relation of `c`, which tests one variable, as a literal."""
        if c.relation == Relation.SET_IN:
            ends = self.model.array(c, 1)
            lo, hi = payload(self.model.item(ends, 0)), payload(self.model.item(ends, 1))
            return within(self._view(c, 0), lo, hi)
        self._build_sum(c)
        return self._sum_as_literal(c)

    @cython.cfunc
    def _view(self, c: cython.pointer[FlatConstraint], position: i32) -> View:
        return self.variables.view(self.model.scalar(c, position))

    @cython.cfunc
    def _are_boolean(self, c: cython.pointer[FlatConstraint], count: i32) -> bool:
        for position in range(count):
            if not self.variables.aliases.is_boolean(self.model.scalar(c, position)):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _build_sum(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        """The left side less the right."""
        model, total = self.model, self.total
        total.clear()
        try:
            if c.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE):
                coefficients, xs = model.array(c, 0), model.array(c, 1)
                for index in range(xs.size):
                    x = self.variables.view(model.item(xs, index))
                    total.add(payload(model.item(coefficients, index)), x)
            else:
                total.add(1, shifted(self._view(c, 0), c.relation == Relation.LT))
            if c.relation == Relation.PLUS:
                total.add(1, self._view(c, 1))
            total.add(-1, self._view(c, model.arity(c) - 1))
            return total.collect()
        except OverflowError as error:
            raise InputError(c.line, f"this linear constraint is too large: {error}") from None

    @cython.cfunc
    def _sum_as_literal(self, c: cython.pointer[FlatConstraint]) -> Literal:
        if c.relation in (Relation.LE, Relation.LT, Relation.LIN_LE):
            return self.total.at_most_literal()
        if c.relation in (Relation.NE, Relation.LIN_NE):
            return opposite(self.total.equal_literal())
        return self.total.equal_literal()

    @cython.cfunc
    @cython.exceptval(-1)
    def _post_comparison(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        self._build_sum(c)
        total = self.total
        is_reified: bool = c.mode == Mode.REIFIED
        if total.terms.size() <= 1:
            control, literal = self.variables.literal(c.control), self._sum_as_literal(c)
            self.engine.require_either(opposite(control), literal)
            if is_reified:
                self.engine.require_either(control, opposite(literal))
            return 0
        guard = self.variables.guard(c.control)
        if c.relation in (Relation.LE, Relation.LT, Relation.LIN_LE):
            total.post_at_most(guard)
            total.negate()
            return total.post_at_most(guard ^ 1) if is_reified else 0
        is_equation: bool = c.relation not in (Relation.NE, Relation.LIN_NE)
        if is_equation or is_reified:
            total.post_equal(guard ^ (not is_equation), c.consistency == Consistency.DOMAIN)
        if not is_equation or is_reified:
            total.post_not_equal(guard ^ is_equation)
        return 0

    @cython.cfunc
    def _post_conjunction(self, c: cython.pointer[FlatConstraint]) -> cython.void:
        p = self.variables.literal(self.model.scalar(c, 0))
        q = self.variables.literal(self.model.scalar(c, 1))
        both = self.variables.literal(self.model.scalar(c, 2))
        self.engine.require_either(opposite(both), p)
        self.engine.require_either(opposite(both), q)
        self.engine.require_any(opposite(p), opposite(q), both)

    @cython.cfunc
    @cython.exceptval(-1)
    def _post_function(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        x, y, z = self._view(c, 0), self._view(c, 1), self._view(c, 2)
        if not self.may_add_variables and self._needs_variables(c.relation, x, y):
            from fzn_hcsp.propagators.arithmetic.bounds_function import post_function

            return post_function(self.engine, OPERATORS[c.relation], x, y, z)
        if c.relation == Relation.TIMES:
            return post_times(self.total, x, y, z)
        if c.relation == Relation.DIV:
            return post_div(self.total, x, y, z)
        if c.relation == Relation.MOD:
            return post_mod(self.total, x, y, z)
        if c.relation == Relation.POW:
            return post_pow(self.total, x, y, z)
        if c.relation == Relation.MAX:
            return post_larger(self.total, x, y, z)
        return post_larger(self.total, negated(x), negated(y), negated(z))

    @cython.cfunc
    def _needs_variables(self, relation: i32, x: View, y: View) -> bool:
        """Whether the usual form of a function may have variables of its own."""
        d = self.engine.domains
        if relation == Relation.TIMES:
            return not (d.is_fixed(x) or d.is_fixed(y) or min(d.lb(x), d.lb(y)) >= 0)
        return relation in (Relation.DIV, Relation.MOD, Relation.POW)

    @cython.cfunc
    @cython.exceptval(-1)
    def _post_extremum(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        result, items = self._view(c, 0), self.variables.views(self.model.array(c, 1))
        if c.relation == Relation.ARRAY_MAX:
            return post_maximum(self.total, result, items)
        for index in range(items.size()):
            items[index] = negated(items[index])
        return post_maximum(self.total, negated(result), items)

    @cython.cfunc
    @cython.exceptval(-1)
    def _post_element(self, c: cython.pointer[FlatConstraint]) -> cython.int:
        array = self.model.array(c, 1)
        index, result = shifted(self._view(c, 0), -1), self._view(c, 2)
        self.engine.require(within(index, 0, array.size - 1))
        if self.engine.domains.failed:
            return 0
        table = self._table(array)
        if table is None:
            return post_element(self.engine, index, self.variables.views(array), result)
        return post_lookup(self.engine, index, table, result)

    @cython.cfunc
    def _table(self, array: Span) -> ConstantArray | None:
        key: object = (array.start, array.size)
        if key not in self.tables:
            self.tables[key] = _read_table(self.model, array)
        return self.tables[key]


@cython.cfunc
def _read_table(model: FlatModel, array: Span) -> ConstantArray | None:
    table = ConstantArray()
    for index in range(array.size):
        if is_variable(model.item(array, index)):
            return None
        table.items.push_back(payload(model.item(array, index)))
    table.arrange()
    return table
