"""Relax, of Algorithm 1: each premise goes back to the earliest changes that make it true."""

import cython
from cython.cimports.fzn_hcsp.engine.holes import hole_at
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    NEVER,
    NONE,
    Hole,
    Range,
    mirrored,
    unsigned_range,
)
from cython.cimports.fzn_hcsp.learning.types import ConflictNode
from cython.cimports.fzn_hcsp.native import INFINITY, ensure, vector


def relax(trail: Trail, nodes: cython.pointer[vector[ConflictNode]]) -> cython.void:
    """Turns the premises into nodes, and clears them. What holds at the root needs no node."""
    for fact in trail.premises:
        highest, lowest = trail.root_upper[fact.var], -trail.root_upper[fact.var ^ 1]
        if fact.lo > highest or fact.hi < lowest:
            continue
        if fact.hi < highest:
            if fact.lo > lowest:
                _relax_inner(trail, unsigned_range(fact), nodes)
                continue
            fact = mirrored(fact)
        ensure(trail.upper[fact.var] < fact.lo)
        nodes.push_back(
            ConflictNode(fact.lo, INFINITY, fact.var, trail.first_below(fact.var, fact.lo))
        )
    trail.premises.clear()


@cython.cfunc
def _relax_inner(
    trail: Trail, fact: Range, nodes: cython.pointer[vector[ConflictNode]]
) -> cython.void:
    """A value went as a hole if it ever did; otherwise a bound passed it."""
    var, value = fact.var, fact.lo
    while value <= fact.hi:
        hole = Hole(value, value, NEVER)
        if trail.has_holes(var):
            hole = hole_at(trail.holes_of(var), value)
        if hole.position != NEVER:
            last = min(hole.hi, fact.hi)
            if hole.position != NONE:
                nodes.push_back(ConflictNode(value, last, var, hole.position))
        elif value > trail.upper[var]:
            position = trail.first_below(var, value)
            last = min(trail.changes[position].hi, fact.hi)
            nodes.push_back(ConflictNode(value, last, var, position))
        else:
            ensure(trail.upper[var ^ 1] < -value)
            position = trail.first_below(var ^ 1, -value)
            last = min(-trail.changes[position].lo, fact.hi)
            nodes.push_back(ConflictNode(-last, -value, var ^ 1, position))
        value = last + 1
