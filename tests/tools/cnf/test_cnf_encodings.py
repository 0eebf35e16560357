"""`hcsp cnf`: the formula has the model's solutions, and unit propagation each rule's prunings."""

from itertools import product

import pytest

from fzn_hcsp.cli import tools
from support.commands import HCSP, run, write_model
from support.generators import seeded

solvers = pytest.importorskip("pysat.solvers")


def flatzinc(domains, groups, more=""):
    lines = [f"var {{{','.join(map(str, d))}}}: x{i} :: output_var;" for i, d in enumerate(domains)]
    for group in groups:
        lines.append(f"constraint fzn_all_different_int([{','.join(f'x{i}' for i in group)}]);")
    return "\n".join([*lines, more, "solve satisfy;"])


def latin(n):
    return [[n * r + c for c in range(n)] for r in range(n)] + [
        [n * r + c for r in range(n)] for c in range(n)
    ]


def sudoku(k):
    boxes = [
        [k * k * (k * top + r) + k * left + c for r in range(k) for c in range(k)]
        for top, left in product(range(k), repeat=2)
    ]
    return latin(k * k) + boxes


class Formula:
    def __init__(self, text):
        rows = [line.split() for line in text.splitlines()]
        self.booleans = {(r[3], int(r[4])): int(r[2]) for r in rows if r[:2] == ["c", "map"]}
        self.clauses = [list(map(int, r[:-1])) for r in rows if r[0] not in "cp"]
        (header,) = (r for r in rows if r[0] == "p")
        assert int(header[3]) == len(self.clauses)
        assert all(0 < abs(p) <= int(header[2]) for clause in self.clauses for p in clause)

    def solutions(self):
        if [] in self.clauses:
            return []
        with solvers.Minisat22(bootstrap_with=self.clauses) as solver:
            models = [set(model) for model in solver.enum_models()]
        return sorted(tuple(v for (_, v), p in self.booleans.items() if p in m) for m in models)

    def pruned(self, removed):
        """The cells and values that unit propagation removes after these."""
        with solvers.Minisat22(bootstrap_with=self.clauses) as solver:
            holds, implied = solver.propagate([-self.booleans[f"x{i}", v] for i, v in removed])
        assert holds
        return {(int(x[1:]), v) for (x, v), p in self.booleans.items() if -p in implied} - removed


@pytest.fixture
def encode(tmp_path, capsys):
    def encode(text, *flags):
        status = tools.main(["cnf", *flags, str(write_model(tmp_path, text))])
        output, errors = capsys.readouterr()
        assert bool(status) == bool(errors) != bool(output)
        return errors or Formula(output)

    return encode


def test_an_empty_sudoku_has_the_papers_size(encode):
    formula = encode(flatzinc([range(1, 10)] * 81, sudoku(3)))
    assert (len(formula.booleans), len(formula.clauses)) == (729, 20493)


@pytest.mark.parametrize("flags", [[], ["--rules"], ["--rules", "ALL"]])
def test_every_small_sudoku_is_kept(encode, flags):
    assert len(encode(flatzinc([range(1, 5)] * 16, sudoku(2)), *flags).solutions()) == 288


def test_random_models_keep_their_solutions(encode):
    for rng in seeded("cnf", 50):
        values = range(-1, rng.randint(2, 3))
        domains = [rng.sample(values, rng.choice([1, 2, 3, 3, len(values)])) for _ in range(6)]
        groups = [rng.sample(range(6), rng.randint(2, len(values))) for _ in range(5)]
        expected = sorted(
            xs
            for xs in product(*domains)
            if all(len({xs[i] for i in group}) == len(group) for group in groups)
        )
        assert encode(flatzinc(domains, groups), "--rules").solutions() == expected


def without(values, cells):
    return set(product(cells, values))


@pytest.mark.parametrize(
    ("rule", "n", "groups", "removed", "pruned"),
    [
        ("o2", 5, [range(5)], without([3, 4, 5], [0, 1]), without([1, 2], [2, 3, 4])),
        ("om", 5, [range(5)], without([4, 5], [0, 1, 2]), without([1, 2, 3], [3, 4])),
        ("oi2", 4, sudoku(2), without([1], [2, 3]), without([1], [4, 5])),
        ("oim", 3, [[0, 1, 2], [0, 1, 3], [0, 1, 4]], without([1], [2]), without([1], [3, 4])),
        ("si4", 4, latin(4), without([1], [2, 3, 6, 7]), without([1], [8, 9, 12, 13])),
        ("si6", 4, latin(4), without([1], [3, 7, 11]), without([1], [12, 13, 14])),
        ("rings", 4, latin(4), without([1], [3, 7, 11]), without([1], [12, 13, 14])),
    ],
)
def test_unit_propagation_makes_a_rules_prunings(encode, rule, n, groups, removed, pruned):
    text = flatzinc([range(1, n + 1)] * (max(map(max, groups)) + 1), groups)
    assert encode(text).pruned(removed) == set()
    assert encode(text, "--rules", rule).pruned(removed) >= pruned


def test_unit_propagation_removes_a_fixed_cells_value(encode):
    formula = encode(flatzinc([range(1, 4)] * 3, [range(3)]))
    assert formula.pruned(without([2, 3], [0])) == without([1], [1, 2])


def test_constants_restrictions_and_disequalities(encode):
    more = """constraint fzn_all_different_int([x0, 2, x1]); constraint int_lt(x0, 4);
        constraint int_lin_ne([1, -1], [x1, x2], 0); constraint set_in(x2, {1, 4});
        constraint int_ne(x0, x2); constraint int_le(3, x1);"""
    solutions = encode(flatzinc([range(1, 5)] * 3, [], more)).solutions()
    assert solutions == [(1, 3, 4), (3, 4, 1)]
    assert encode(flatzinc([[1, 2]], [[0, 0]])).solutions() == []
    assert encode(flatzinc([[1, 2]], [], "constraint int_eq(1, 2);")).solutions() == []


def test_the_map_uses_an_arrays_own_indices(tmp_path):
    text = "var 5..6: a; array [1..2] of var int: g :: output_array([0..0, 3..4]) = [a, 7];"
    output = run(HCSP, "cnf", write_model(tmp_path, text + "solve satisfy;")).stdout
    assert output.startswith("c hcsp-cnf 1\nc map 1 g[0,3] 5\nc map 2 g[0,3] 6\nc fixed g[0,4] 7\n")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (
            flatzinc([[1, 2]] * 2, [], "constraint int_le(x0, x1);"),
            [],
            ":3: this constraint has no",
        ),
        ("var int: x; solve satisfy;", [], "'x' has no bounds"),
        ("var 1..2: x; solve minimize x;", [], "cannot hold an objective"),
        ("var 1..1000000000000: x; solve satisfy;", [], "too large"),
        (flatzinc([range(9)] * 81, sudoku(3)), ["--rules"], "with 'om' it has at least"),
        (flatzinc([range(9)] * 81, sudoku(3)), ["--max-clauses", "20492"], "at least 20,493"),
    ],
    ids=["constraint", "unbounded", "objective", "wide", "rules", "limit"],
)
def test_refusals_write_nothing(encode, text, flags, message):
    assert message in encode(text, *flags)


def test_a_list_of_rules_is_not_taken_for_the_model(capsys):
    with pytest.raises(SystemExit):
        tools.main(["cnf", "--rules", "o2,oi2"])
    assert "expected a FlatZinc file" in capsys.readouterr().err
