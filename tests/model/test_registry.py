"""A global is a row and a module, and the module is loaded only to post or evaluate it."""

import re
import sys

import pytest

from fzn_hcsp.model.registry import GLOBALS, numbered_globals
from support.commands import FZN_HCSP, ROOT, run, write_model
from support.generators import seeded, single_constraint
from support.oracle import BUILTINS
from support.probing import seams_module
from support.transcript import parse_output

# These stand for the commands: the first argument names the module of one.
COMMAND = """
import importlib, sys
sys.exit(importlib.import_module(f"fzn_hcsp.cli.{sys.argv.pop(1)}").main())
"""
WITH_A_NEW_GLOBAL = """
import sys
from fzn_hcsp.model import registry
registry.GLOBALS.append(registry.Global("apart", "hcsp_apart", "var int, var int", "apart"))
from support.probing import seams_module
sys.modules["fzn_hcsp.constraints.apart"] = seams_module()
"""
USES_IT = """var 1..2: x :: output_var; var 1..2: y :: output_var;
constraint hcsp_apart(x, y);
solve satisfy;"""
PIGEONS = """var 1..2: x; var 1..2: y; var 1..2: z;
constraint hcsp_table([x, y], [1, 2, 2, 1]);
constraint fzn_all_different_int([x, y, z]);
solve satisfy;"""


def test_rows_are_told_apart_by_either_name_and_by_a_relation_of_one_byte():
    assert len({row.name for row in GLOBALS}) == len(GLOBALS)
    assert len({row.flatzinc_name for row in GLOBALS}) == len(GLOBALS)
    assert numbered_globals()[-1][0] < 128


def test_each_module_has_a_row():
    files = (ROOT / "fzn_hcsp" / "constraints").glob("[a-z]*.py")
    assert {file.stem for file in files} == {row.module for row in GLOBALS}


@pytest.mark.parametrize("name", [row.flatzinc_name for row in GLOBALS])
def test_each_row_is_declared_to_minizinc_and_has_an_oracle(name):
    library = "".join(file.read_text() for file in (ROOT / "mznlib").glob("*.mzn"))
    assert re.search(rf"predicate {name}\([^)]*\);", library)
    assert name in BUILTINS
    assert name in single_constraint(name, next(iter(seeded(name, 1)))).text


def with_a_new_global(*arguments):
    seams_module()  # compiled here, so that the process prints nothing else
    return run(sys.executable, "-c", WITH_A_NEW_GLOBAL + COMMAND, *arguments, cwd=ROOT / "tests")


def test_a_row_and_a_module_are_enough_to_solve(tmp_path):
    result = with_a_new_global("solve", "-a", write_model(tmp_path, USES_IT))
    solutions = parse_output(result.stdout).solutions
    assert sorted((found["x"], found["y"]) for found in solutions) == [(1, 2), (2, 1)]


def test_proofs_say_in_one_line_that_they_do_not_cover_it(tmp_path):
    model, proof = write_model(tmp_path, USES_IT), tmp_path / "proof.drcp"
    line = f"{model}:2: proofs do not cover hcsp_apart: the checker has no test for it\n"
    written = with_a_new_global("solve", "--proof", proof, model)
    assert written.returncode == 1 and not proof.exists()
    proof.write_text("c UNSAT\n")
    checked = with_a_new_global("tools", "check", model, proof)
    assert checked.returncode == 2
    for result in (written, checked):
        assert result.stderr.endswith(line) and result.stderr.count("\n") == 1


def loaded_by(*arguments):
    """The package's modules that a command loads. It must succeed."""
    result = run(sys.executable, "-v", "-c", COMMAND, *arguments)
    assert result.returncode == 0
    return set(re.findall(r"^import 'fzn_hcsp\.([\w.]+)'", result.stderr, re.MULTILINE))


def test_solving_loads_only_the_globals_that_the_model_uses(tmp_path):
    loaded = loaded_by("solve", write_model(tmp_path, PIGEONS))
    globals_ = {name for name in loaded if name.startswith("constraints.")}
    assert globals_ == {"constraints.table", "constraints.all_different"}


def test_checking_a_proof_loads_none_of_the_solvers_reasoning(tmp_path):
    model, proof = write_model(tmp_path, PIGEONS), tmp_path / "proof.drcp"
    assert run(FZN_HCSP, "--proof", proof, model).returncode == 0
    loaded = loaded_by("tools", "check", model, proof) - {"engine", "engine.memory"}
    assert "proof.global_checks" in loaded
    packages = {name.partition(".")[0] for name in loaded}
    assert not packages & {"engine", "propagators", "constraints", "posting", "learning"}


def test_the_manual_shows_its_model_as_it_is():
    page = (ROOT / "docs" / "internals" / "adding-a-constraint.md").read_text()
    assert (ROOT / "fzn_hcsp" / "constraints" / "value_precedence.py").read_text() in page
