"""Strengthens the LP of a mixed model at the root, by rounds of cuts."""

from math import inf, sqrt

from fzn_hcsp.floats.lp.cuts import MixedSeparator
from fzn_hcsp.floats.lp.relaxation import FloatRelaxation
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.rows import FloatRow, LpRow

MAX_ROUNDS = 30
PATIENCE = 3  # rounds in which the bound gains next to nothing
MAX_CUTS = 60  # in a round
MAX_TABLEAU_ROWS = 40
MAX_PARALLELISM = 0.9
LEAST_GAIN = 1e-4  # relative: without it, the cuts would only slow the LP


def add_cuts(relaxation: FloatRelaxation, box: FloatBox, integers: list[int], cutoff: float) -> int:
    """Returns how many are kept."""
    first, costs = relaxation.fixed_rows, []
    for _ in range(MAX_ROUNDS + 1):
        verdict = relaxation.judge(box, cutoff, 3)
        if verdict.point is None or verdict.cause is not None or verdict.cost == -inf:
            break
        costs.append(verdict.cost)
        cuts = [] if _has_stalled(costs) else _cuts_for(relaxation, box, verdict.point, integers)
        relaxation.drop_slack_rows(first, verdict.point)
        if not cuts:
            break
        relaxation.add_rows([LpRow(cut) for cut in cuts])
    if costs and costs[-1] - costs[0] <= LEAST_GAIN * abs(costs[0]):
        relaxation.keep_rows(first)
    return relaxation.fixed_rows - first


def _has_stalled(costs: list[float]) -> bool:
    if len(costs) <= PATIENCE or len(costs) > MAX_ROUNDS:
        return len(costs) > PATIENCE
    return costs[-1] - costs[-1 - PATIENCE] <= 0.01 * (costs[-1] - costs[0]) + 1e-9


def _cuts_for(
    relaxation: FloatRelaxation, box: FloatBox, point: list[float], integers: list[int]
) -> list[FloatRow]:
    fractional = [column for column in integers if 0.01 < point[column] % 1 < 0.99]
    if not fractional:
        return []
    separator = MixedSeparator(relaxation.matrix, box.packed(), point, integers)
    separator.from_paths()
    fractional.sort(key=lambda column: abs(point[column] % 1 - 0.5))
    for multipliers in relaxation.simplex.tableau_multipliers(fractional[:MAX_TABLEAU_ROWS]):
        separator.from_multipliers(multipliers)
    chosen: list[dict[int, float]] = []
    cuts = []
    for cut in separator.best()[: 10 * MAX_CUTS]:
        norm = sqrt(sum(a * a for a in cut.coefficients))
        unit = {c: a / norm for c, a in zip(cut.columns, cut.coefficients, strict=True)}
        if len(unit) <= 30 + len(point) // 10 and all(
            _cosine(unit, other) < MAX_PARALLELISM for other in chosen
        ):
            chosen.append(unit)
            cuts.append(cut)
            if len(cuts) == MAX_CUTS:
                break
    return cuts


def _cosine(left: dict[int, float], right: dict[int, float]) -> float:
    return sum([left[column] * right[column] for column in left.keys() & right.keys()])
