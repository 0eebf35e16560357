"""`fzn-hcsp --proof`, as a user runs it."""

import resource

import pytest
from drcp_text import pigeons

from support.commands import FZN_HCSP, HCSP, run, write_model

OPTIMISATION = """var 0..9: x :: output_var; var {2, 3, 7}: y;
constraint int_lt(y, x); solve minimize x;"""


@pytest.mark.parametrize(
    ("name", "text", "claim"),
    [
        ("proof.drcp", OPTIMISATION, "every solution has x >= 3"),
        ("proof.drcp.gz", pigeons(7, 6), "the model is unsatisfiable"),
    ],
    ids=["plain", "gzip"],
)
def test_the_file_is_accepted(tmp_path, name, text, claim):
    model, proof = write_model(tmp_path, text), tmp_path / name
    assert run(FZN_HCSP, "--proof", proof, model).returncode == 0
    assert proof.read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")
    assert run(HCSP, "check", model, proof).stdout == f"valid: {claim}\n"


@pytest.mark.parametrize(
    ("text", "flags"),
    [(pigeons(14, 13), ["-t", "200"]), (pigeons(4, 4), ["-a"])],
    ids=["stopped", "satisfiable"],
)
def test_a_run_that_proves_nothing_leaves_no_conclusion(tmp_path, text, flags):
    proof = tmp_path / "proof.drcp"
    assert run(FZN_HCSP, *flags, "--proof", proof, write_model(tmp_path, text)).returncode == 0
    assert not proof.exists() or b"\nc" not in proof.read_bytes()


@pytest.mark.parametrize("missing", [1, 70_000])
def test_a_full_disk_leaves_an_empty_file(tmp_path, missing):
    model, proof = write_model(tmp_path, pigeons(7, 6)), tmp_path / "proof.drcp"
    run(FZN_HCSP, "--proof", proof, model)
    room = proof.stat().st_size - missing
    assert room > 0

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    result = run(FZN_HCSP, "--proof", proof, model, preexec_fn=limit_files)
    assert (result.returncode, result.stdout, proof.read_bytes()) == (1, "", b"")
    assert f"{proof}: cannot write the proof: File too large" in result.stderr


@pytest.mark.parametrize(
    ("name", "cause"), [("model.fzn", "it is the model"), ("no/proof.drcp", "No such file")]
)
def test_a_bad_path_is_refused(tmp_path, name, cause):
    model = write_model(tmp_path, OPTIMISATION)
    result = run(FZN_HCSP, "--proof", tmp_path / name, model)
    assert (result.returncode, model.read_text()) == (1, OPTIMISATION)
    assert f"cannot write the proof: {cause}" in result.stderr


@pytest.mark.parametrize(
    "items",
    [
        "constraint set_card(s, 2); constraint set_card(t, 2); constraint set_intersect(s, t, {});",
        "constraint set_lt(s, t); constraint set_lt(t, s);",
        "constraint set_in(x, s); constraint set_in_reif(x, t, false);constraint set_subset(s, t);",
        "constraint array_var_set_element(x, [s, t], {1, 7}); constraint set_symdiff(s, t, {2, 3});"
        "constraint set_in(2, t); constraint set_in(2, s);",
        "constraint all_equal_int([x, 2, 3]);",
    ],
)
def test_a_restated_file_has_a_proof(tmp_path, items):
    declarations = "var 1..7: x; var set of {1, 2, 7}: s; var set of {1, 2, 7}: t;"
    model = write_model(tmp_path, f"{declarations} {items} solve satisfy;")
    proof = tmp_path / "proof.drcp"
    assert "UNSATISFIABLE" in run(FZN_HCSP, "--proof", proof, model).stdout
    assert run(HCSP, "check", model, proof).stdout.startswith("valid")
    model.write_text(f"{declarations} solve satisfy;")
    assert run(HCSP, "check", model, proof).returncode == 1
