"""MiniZinc's `goal_hierarchy`, from the command and from the library."""

import re
from itertools import pairwise, product

import pytest

import fzn_hcsp as hcsp
from support.commands import FZN_HCSP, run, write_model

TEXT = """var 0..6: x :: output_var; var 0..6: y :: output_var; var 0..6: z :: output_var;
var bool: p;
constraint int_lin_le([2, 3, 1], [x, y, z], 14);
constraint int_lin_le([-1, -1], [y, z], -4);
constraint int_le_reif(2, y, p);
solve :: goal_hierarchy([{}]) {};"""
POINTS = [
    (x, y, z) for x, y, z in product(range(7), repeat=3) if 2 * x + 3 * y + z <= 14 and y + z >= 4
]
CASES = [
    ("int_max_goal(x), min_goal(z), max_goal(y)", "satisfy", lambda x, y, z: (-x, z, -y)),
    ("sat_goal(p), max_goal(z), int_min_goal(3)", "maximize x", lambda x, y, z: (y < 2, -z, -x)),
]


def points_in(output):
    values = list(map(int, re.findall(r"= (\d+);", output)))
    return list(zip(values[::3], values[1::3], values[2::3], strict=True))


@pytest.mark.parametrize("flags", [[], ["-a"], ["-a", "-p", "2", "-s", "-v"]])
@pytest.mark.parametrize(("goals", "item", "rank"), CASES)
def test_the_command_improves_up_to_the_lexicographic_optimum(tmp_path, goals, item, rank, flags):
    output = run(FZN_HCSP, *flags, write_model(tmp_path, TEXT.format(goals, item))).stdout
    ranks = [rank(*point) for point in points_in(output)]
    assert ranks[-1] == min(rank(*point) for point in POINTS) and "==========" in output
    assert all(earlier > later for earlier, later in pairwise(ranks))
    assert len(ranks) == 1 or "-a" in flags


@pytest.mark.parametrize(("goals", "item", "rank"), CASES)
def test_the_library_reads_it(tmp_path, goals, item, rank):
    model = hcsp.Model.from_flatzinc(write_model(tmp_path, TEXT.format(goals, item)))
    point = hcsp.Solver(model).solve().value(model.outputs).values()
    assert rank(*point) == min(rank(*point) for point in POINTS)


@pytest.mark.parametrize(
    ("constraint", "verdict"), [("int_lt(x, x)", "UNSATISFIABLE"), ("int_le(0, x)", "UNBOUNDED")]
)
def test_the_other_verdicts(tmp_path, constraint, verdict):
    text = f"""var int: x; var 0..1: y :: output_var; constraint {constraint};
        solve :: goal_hierarchy([max_goal(y), max_goal(x)]) satisfy;"""
    assert verdict in run(FZN_HCSP, write_model(tmp_path, text)).stdout


def test_a_hierarchy_that_cannot_be_followed_gets_a_warning(tmp_path):
    path = write_model(tmp_path, TEXT.format("max_goal(x), best_goal(y)", "satisfy"))
    assert "ignoring goal_hierarchy: argument 1" in run(FZN_HCSP, path).stderr
    path = write_model(tmp_path, TEXT.format("max_goal(x)", "satisfy"))
    assert "with --proof" in run(FZN_HCSP, "--proof", tmp_path / "proof.drcp", path).stderr
