"""A slice of the campaign over wide and unbounded variables, and proof that it can fail."""

from itertools import count

import pytest

from campaign import solving
from campaign.solving import Fault
from campaign.wide_models import WideModel
from campaign.wide_trials import judge, run_wide_block, try_wide_model, wide_summary


def first_of(kind):
    return next(model for model in map(WideModel, count()) if model.kind == kind)


def test_a_slice_has_no_fault(tmp_path):
    records = run_wide_block(range(120), tmp_path)
    assert not any("fault" in record for record in records), wide_summary(records)
    outcomes = [record["outcome"] for record in records]
    assert outcomes.count("complete, as z3 agrees") > 40
    assert outcomes.count("unbounded, as z3 agrees") > 2


def test_a_stall_is_a_fault(monkeypatch):
    monkeypatch.setattr(solving, "STALL", -1)
    with pytest.raises(Fault, match="stall"):
        try_wide_model(first_of("nearest"))


def test_false_claims_are_faults():
    model = first_of("nearest")
    planted = tuple(x.planted for x in model.row())
    with pytest.raises(Fault, match="false status"):
        judge(model, [planted], "unbounded")
    with pytest.raises(Fault, match="lost solution"):
        judge(model, [], "complete")
    with pytest.raises(Fault, match="wrong solution"):
        judge(model, [(-1, *planted[1:])], "withheld")
    model.kind = "arbitrary"
    with pytest.raises(Fault, match="false status"):
        judge(model, [], "complete")
