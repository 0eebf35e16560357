"""Real MiniZinc runs, with the solver registered in a fresh home and no environment active."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from support.commands import FZN_HCSP, HCSP, ROOT, run
from support.transcript import COMPLETE, SEPARATOR, UNSATISFIABLE, parse_output

MINIZINC = shutil.which("minizinc")
pytestmark = pytest.mark.skipif(not MINIZINC, reason="needs MiniZinc")


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    home = tmp_path_factory.mktemp("a home")
    variables = {"HOME": str(home), "PATH": f"{Path(MINIZINC).parent}{os.pathsep}{os.defpath}"}
    variables["PYTHONPATH"] = str(ROOT)  # this checkout, whichever one is installed
    run(HCSP, "register", env=variables, check=True)
    return variables


@pytest.fixture
def minizinc(environment, tmp_path):
    def minizinc(text, *flags, status=0):
        path = tmp_path / "a model.mzn"
        path.write_text(text)
        result = run(MINIZINC, "--solver", "hcsp-py", *flags, path, env=environment, cwd=tmp_path)
        assert result.returncode == status, result.stderr
        assert status or not result.stderr
        return result

    return minizinc


def answers(result):
    """The lines of a run that printed one for each solution, and listed them all."""
    *lines, verdict = result.stdout.splitlines()
    assert (verdict, result.stderr) == (COMPLETE, "")
    return sorted(line for line in lines if line != SEPARATOR)


def test_the_example_is_solved_to_optimality(minizinc):
    lines = answers(minizinc((ROOT / "examples" / "bakery.mzn").read_text()))
    assert "Everything is ready after 180 minutes." in lines


def test_the_flatzinc_example():
    transcript = parse_output(run(FZN_HCSP, ROOT / "examples" / "coins.fzn").stdout)
    assert transcript.solutions == [{"coins": [0, 0, 3, 0], "count": 3}]
    assert transcript.verdict == COMPLETE


def test_the_solver_msc_of_the_checkout(environment):
    variables = environment | {"PATH": f"{FZN_HCSP.parent}{os.pathsep}{environment['PATH']}"}
    example = ROOT / "examples" / "bakery.mzn"
    assert answers(run(MINIZINC, "--solver", ROOT / "solver.msc", example, env=variables))


def test_set_variables(minizinc):
    text = """
        var set of 1..4: s;
        constraint card(s) = 2 /\\ 2 in s /\\ not (s subset 1..2);
        output [join(" ", [show(i) | i in fix(s)])];
    """
    assert answers(minizinc(text, "-a")) == ["2 3", "2 4"]


def test_arrays_keep_their_index_sets(minizinc):
    text = """
        array [0..1, -1..0] of var 0..9: a;
        array [1..0] of var bool: nothing;
        constraint forall (i in 0..1, j in -1..0) (a[i, j] = 4 * i + j + 1);
        output ["\\(a[0, -1]) \\(a[1, 0]) \\(nothing)"];
    """
    assert answers(minizinc(text, "-a")) == ["0 5 []"]


def test_half_reification_repeats_no_solution(minizinc):
    text = """
        var 1..4: x; var 1..4: y;
        constraint x + 2 <= y \\/ x + y = 4 \\/ y = 4;
        output ["\\(x) \\(y)"];
    """
    pairs = [(x, y) for x in range(1, 5) for y in range(1, 5)]
    expected = [f"{x} {y}" for x, y in pairs if x + 2 <= y or x + y == 4 or y == 4]
    assert answers(minizinc(text, "-a", "--non-unique")) == expected


def test_decomposed_globals(minizinc):
    text = 'include "globals.mzn"; array [1..5] of var 1..5: next; constraint circuit(next);'
    assert len(answers(minizinc(text, "-a"))) == 24


def test_alldifferent_reaches_the_solver_whole(minizinc):
    text = 'include "globals.mzn"; array [1..4] of var 1..3: x; constraint alldifferent(x);'
    flat = minizinc(text, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    assert "constraint fzn_all_different_int" in flat
    assert minizinc(text).stdout.strip() == UNSATISFIABLE


def test_every_flag_is_passed_on(minizinc):
    flags = "-n 3 -f -s -r 18446744073709551611 -t 60000 --learning none".split()
    output = minizinc("var 1..9: x;", *flags).stdout
    assert output.count(SEPARATOR) == 3
    assert "%%%mzn-stat: nSolutions=3" in output and "%%%mzn-stat: nogoods=0" in output


def test_the_float_flags_are_passed_on(minizinc):
    text = "var 0.0..3.0: x; constraint x > 2.5; solve minimize x;"
    output = minizinc(text, "--float-tolerance", "0.01", "--float-gap", "0.1").stdout
    assert float(output.split()[2].rstrip(";")) == pytest.approx(2.501, abs=1e-9)
    assert output.split()[3:] == [SEPARATOR, COMPLETE]


def test_json_stream(minizinc):
    flags = "--json-stream -s --output-mode json".split()
    output = minizinc("var 1..9: x; constraint x mod 4 = 3; solve maximize x;", *flags).stdout
    messages = [json.loads(line) for line in output.splitlines() if line]
    assert [m["output"]["json"] for m in messages if m["type"] == "solution"] == [{"x": 7}]
    assert [m["status"] for m in messages if m["type"] == "status"] == ["OPTIMAL_SOLUTION"]
    assert any(m.get("statistics", {}).get("objective") == 7 for m in messages)


def test_the_minizinc_python_package(environment):
    script = """if True:
        import minizinc
        instance = minizinc.Instance(minizinc.Solver.lookup("hcsp-py"))
        instance.add_string("var 1..9: x; constraint x * x < 50; solve maximize x;")
        result = instance.solve(free_search=True, random_seed=3)
        print(result.status.name, result["x"], "failures" in result.statistics)
    """
    result = run(sys.executable, "-c", script, env=environment)
    assert result.stdout == "OPTIMAL_SOLUTION 7 True\n", result.stderr


def test_a_clause_in_a_negated_sum_keeps_its_meaning(minizinc):
    model = """var bool: x; var bool: y; var bool: z;
        constraint not ((x -> y) + z >= 2); output ["\\([x, y, z])"];"""
    assert len(answers(minizinc(model, "-a"))) == 5
