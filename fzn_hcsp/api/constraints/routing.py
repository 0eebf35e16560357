"""Tours and routes, given by each node's successor or by a condition for each arc."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from fzn_hcsp.api.arguments import described, integer, is_collection, listed
from fzn_hcsp.api.constraints.global_constraints import native
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Expression,
    condition,
    derive,
    expressions,
    nodes,
)
from fzn_hcsp.api.functions import Operands
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten import routes
from fzn_hcsp.model.flatten.routes import OptionalArc

Arcs = Iterable[Iterable[Any]]  # a tail, a head, and the condition that the arc is taken


def circuit(successors: Operands) -> BoolExpression:
    """`successors[i]` follows `i` on one cycle through all the nodes."""
    xs = expressions(successors)
    if _look_like_arcs(xs):
        raise TypeError("these successors look like arcs, which circuit_arcs takes")
    return native("circuit", [nodes(xs), [f.ZERO]], xs)


def subcircuit(successors: Operands) -> BoolExpression:
    """As `circuit`, but a node that is its own successor stays off the cycle."""
    xs = expressions(successors)
    return native("subcircuit", [nodes(xs), [f.ZERO]], xs)


def circuit_arcs(arcs: Arcs) -> BoolExpression:
    """The arcs that are taken form one cycle, which skips the nodes whose loops are taken."""
    found, conditions = _arcs(arcs)
    return derive(BoolExpression, routes.tour(found), "circuit_arcs({})", conditions)


def multiple_circuit(arcs: Arcs, max_routes: SupportsIndex | None = None) -> BoolExpression:
    """The arcs that are taken form routes from node 0 back to it.

    Each other node is on just one route, or else its loop is taken.
    """
    found, conditions = _arcs(arcs)
    if any(arc.tail == arc.head == 0 for arc in found):
        raise ValueError("node 0 is the depot, which cannot have a loop")
    limit = len(found) if max_routes is None else integer(max_routes)
    if limit < 0:
        raise ValueError(f"max_routes cannot be negative, as {limit} is")
    return derive(BoolExpression, routes.routes(found, limit), "multiple_circuit({})", conditions)


def _look_like_arcs(xs: list[Expression]) -> bool:
    """Triples of two numbers and a condition. As successors, three such make no cycle."""
    ends, conditions = xs[0::3] + xs[1::3], xs[2::3]
    is_numbered = len(xs) % 3 == 0 and all(x._node.op == "number" for x in ends)
    return (
        len(conditions) > 2
        and is_numbered
        and all(isinstance(p, BoolExpression) for p in conditions)
    )


def _arcs(arcs: Arcs) -> tuple[list[OptionalArc], list[Expression]]:
    found: list[OptionalArc] = []
    conditions: list[Expression] = []
    for arc in listed(arcs):
        parts = listed(arc) if is_collection(arc) else []
        if len(parts) != 3:
            raise TypeError(f"an arc is (tail, head, condition), not {described(arc)}")
        conditions.append(condition(parts[2]))
        found.append(OptionalArc(integer(parts[0]), integer(parts[1]), conditions[-1]._node))
    return found, conditions
