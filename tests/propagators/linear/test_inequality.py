"""The running slack of a sum."""

from support.running import solve


def test_a_bound_that_moved_far_before_the_sum_was_posted_does_not_overflow_it():
    text = f"""var -{2**60}..5: x :: output_var; var 0..5: y :: output_var;
        var 0..5: z :: output_var;
        constraint int_lin_le([-1, 1], [x, y], 0); constraint int_le(0, x);
        constraint int_lin_le([1000, 3, 7], [x, y, z], 1009); solve satisfy;"""
    found = {(s["x"], s["y"], s["z"]) for s in solve(text, all_solutions=True).solutions}
    assert found == {(0, 0, z) for z in range(6)} | {(1, 0, 0), (1, 0, 1), (1, 1, 0)}
