"""The table that `-v` ends with: runs, prunings and uses in conflicts, by kind of propagator."""

from support.commands import FZN_HCSP, run, write_model


def counts_of(folder, text, *flags):
    log = run(FZN_HCSP, *flags, write_model(folder, f"{text} solve satisfy;")).stderr
    rows = [line.split()[-4:] for line in log.partition("in conflicts\n")[2].splitlines()]
    return {name: tuple(map(int, counts)) for name, *counts in rows}


def test_prunings_at_the_root_are_counted_for_their_kind(tmp_path):
    text = "var 1..2: x; var 1..2: y;"
    text += "constraint hcsp_value_precede(1, 2, [x]); constraint hcsp_value_precede(1, 2, [y]);"
    assert counts_of(tmp_path, text, "-v")["Precede"] == (2, 2, 0)
    assert counts_of(tmp_path, text) == {}


def test_only_the_kind_that_conflicts_rest_on_has_uses(tmp_path):
    text = "".join(f"var 1..3: {name};" for name in "abcdxy")
    text += "constraint fzn_all_different_int([a, b, c, d]) :: value_propagation;"
    text += "constraint hcsp_lex_less([x], [y]);"
    counts = counts_of(tmp_path, text, "-v")
    assert min(counts["ValueElimination"]) > 0
    runs, prunings, uses = counts["Lex"]
    assert runs > 0 and prunings >= 2 and uses == 0
