"""What each variable of the model is to the engine.

A class of aliases is one engine variable. A Boolean that names a test such as `x = 3` is that
literal, and gets a variable of its own only if a propagator needs one.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    NONE,
    Guard,
    Literal,
    View,
    at_least,
    guard_literal,
    negated,
    no_literal,
    opposite,
    plain,
    shifted,
    within,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.types import (
    Alias,
    Operand,
    Span,
    is_variable,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import check_signals, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.presolve.aliases import Aliases
from cython.cimports.fzn_hcsp.propagators.linear.differences import Differences


@cython.cclass
class Variables:
    model: FlatModel
    aliases: Aliases
    engine: Engine
    differences: Differences  # the model's
    made: vector[View]  # by root; the variable is NONE until it is needed
    definitions: vector[Literal]  # by two-valued root: when it takes its higher value, or NONE

    def __init__(self, model: FlatModel, aliases: Aliases, engine: Engine) -> None:
        self.model, self.aliases, self.engine = model, aliases, engine
        self.differences = Differences()
        engine.add(self.differences)
        self.made.assign(model.variables.size(), plain(NONE))
        self.definitions.assign(model.variables.size(), no_literal())
        for number in range(model.variables.size()):
            check_signals()
            _exclude_gaps(self, number)

    def take_on_new(self) -> None:
        """The variables that the model has gained, each in a class of its own."""
        model, aliases = self.model, self.aliases
        for number in range(self.made.size(), model.variables.size()):
            aliases.parents.push_back(Alias(number, 1, 0))
            aliases.lo.push_back(model.variables[number].lo)
            aliases.hi.push_back(model.variables[number].hi)
            self.made.push_back(plain(NONE))
            self.definitions.push_back(no_literal())
            _exclude_gaps(self, number)

    def define(self, control: Operand, literal: Literal) -> bool:
        """Lets the Boolean `control` stand for `literal`, unless it has a meaning already."""
        alias = self.aliases.find(payload(control))
        root = alias.root
        if self.made[root].var != NONE or self.definitions[root].var != NONE:
            return False
        if self.aliases.hi[root] != self.aliases.lo[root] + 1:
            return False
        self.definitions[root] = literal if alias.sign > 0 else opposite(literal)
        return True

    def is_made(self, operand: Operand) -> bool:
        if not is_variable(operand):
            return False
        return self.made[self.aliases.find(payload(operand)).root].var != NONE

    def view(self, operand: Operand) -> View:
        if not is_variable(operand):
            return View(0, payload(operand))
        alias = self.aliases.find(payload(operand))
        if self.made[alias.root].var == NONE:
            _make(self, alias.root)
        root = self.made[alias.root]
        return shifted(root if alias.sign > 0 else negated(root), alias.offset)

    def views(self, array: Span) -> vector[View]:
        result = cython.declare(vector[View])
        for index in range(array.size):
            result.push_back(self.view(self.model.item(array, index)))
        return result

    def literal(self, operand: Operand) -> Literal:
        """That the Boolean `operand` is true."""
        if is_variable(operand):
            alias = self.aliases.find(payload(operand))
            definition = self.definitions[alias.root]
            if definition.var != NONE:
                return definition if alias.sign > 0 else opposite(definition)
        return at_least(self.view(operand), 1)

    def condition(self, operand: Operand, lo: i64, hi: i64) -> Literal:
        """That `operand` is in lo..hi. Once finished, this makes no variable."""
        if not is_variable(operand) or self.is_made(operand):
            return within(self.view(operand), lo, hi)
        alias = self.aliases.find(payload(operand))
        low = alias.sign * self.aliases.lo[alias.root] + alias.offset
        has_low: bool = lo <= low <= hi
        if has_low == (lo <= low + alias.sign <= hi):
            return guard_literal(ALWAYS ^ (not has_low))
        definition = self.definitions[alias.root]
        return opposite(definition) if has_low else definition

    def guard(self, operand: Operand) -> Guard:
        """That the Boolean `operand` is true."""
        x = self.view(operand)
        if self.engine.domains.is_fixed(x):
            return ALWAYS if self.engine.domains.ub(x) else ALWAYS ^ 1
        return x.var ^ 1

    def finish(self) -> cython.void:
        """Makes the variables that no constraint asked for."""
        for number in range(self.model.variables.size()):
            if self.definitions[self.aliases.find(number).root].var == NONE:
                self.view(variable(number))

    def census(self) -> dict[str, int]:
        """How many of the model's variables need no engine variable, for each reason."""
        counts = {"aliases": 0, "literals": 0, "fixed": 0}
        for number in range(self.made.size()):
            if self.aliases.find(number).root != number:
                counts["aliases"] += 1
            elif self.made[number].var <= 1:
                counts["literals" if self.made[number].var == NONE else "fixed"] += 1
        return counts

    def fingerprint(self) -> i64:
        """The same for two engines that number their variables alike, once loaded."""
        digest: u64 = self.engine.domains.upper.size()
        for x in self.made:
            digest = (digest * 1000003 + x.var) * 1000003 + x.offset
        return cython.cast(i64, digest)

    def solution(self) -> Solution:
        """Every engine variable must be fixed."""
        solution: Solution = Solution.__new__(Solution)
        solution.values.resize(self.model.variables.size())
        for number in range(self.model.variables.size()):
            alias = self.aliases.find(number)
            solution.values[number] = alias.sign * _value(self, alias.root) + alias.offset
        return solution


@cython.cfunc
def _make(variables: Variables, root: i32) -> cython.void:
    engine = variables.engine
    x = engine.new_variable(variables.aliases.lo[root], variables.aliases.hi[root])
    variables.made[root] = x
    definition = variables.definitions[root]
    if definition.var != NONE:
        is_high = at_least(x, variables.aliases.hi[root])
        engine.require_either(opposite(is_high), definition)
        engine.require_either(is_high, opposite(definition))


@cython.cfunc
def _exclude_gaps(variables: Variables, number: i32) -> cython.void:
    model = variables.model
    ranges = model.variables[number].ranges
    if ranges.size > 2:
        x = variables.view(variable(number))
        for index in range(0, ranges.size, 2):
            lo, hi = payload(model.item(ranges, index)), payload(model.item(ranges, index + 1))
            variables.engine.clauses.disjoin(within(x, lo, hi))
        variables.engine.clauses.add(variables.engine.domains)


@cython.cfunc
def _value(variables: Variables, root: i32) -> i64:
    d = variables.engine.domains
    if variables.made[root].var != NONE:
        return d.ub(variables.made[root])
    definition = variables.definitions[root]
    is_inside: bool = definition.lo <= d.upper[definition.var] <= definition.hi
    return variables.aliases.lo[root] + (is_inside == definition.inside)
