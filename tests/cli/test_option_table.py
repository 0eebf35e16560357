"""The table of options, `solver.msc`, the help and the manual say the same."""

import json
import re

from fzn_hcsp.cli.options import OPTIONS, Request
from fzn_hcsp.cli.registration import configuration
from fzn_hcsp.model.settings import Settings
from support.commands import FZN_HCSP, ROOT, run


def test_solver_msc_matches_the_table():
    assert json.loads((ROOT / "solver.msc").read_text()) == configuration("fzn-hcsp", "./mznlib")


def test_the_manual_matches_the_table():
    manual = (ROOT / "docs" / "reference" / "commands.md").read_text().replace("\\|", "|")
    rows = re.findall(r"^\| `(-.*?)` \| (.*) \|$", manual, re.MULTILINE)
    assert rows == [(option.synopsis(), option.summary) for option in OPTIONS]


def test_the_help_lists_every_option():
    rows = re.findall(r"^  (-\S+)", run(FZN_HCSP, "--help").stdout, re.MULTILINE)
    assert rows == [option.flag for option in OPTIONS]


def test_every_option_has_a_default():
    assert [option.flag for option in OPTIONS if not hasattr(Request, option.name)] == []


def test_the_defaults_are_the_solvers_own():
    for name in ("free_search", "learning", "seed"):
        assert getattr(Request, name) == getattr(Settings(), name)
