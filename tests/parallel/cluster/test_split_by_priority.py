"""A cluster's listing, when `priority_search` selects by a variable that is not shown."""

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.cluster.ledger import Ledger
from fzn_hcsp.parallel.cluster.worker import Desk, Order

MODEL = b"""var 1..4: h; var 1..4: a :: output_var; var 1..9: b :: output_var;
solve :: priority_search([h], [int_search([a], input_order, indomain_min, complete)], smallest,
    complete) satisfy;"""


def test_no_solution_is_repeated():
    model, settings = read_flatzinc(MODEL, print), Settings(all_solutions=True)
    desks = {name: Desk(model, settings) for name in "abc"}
    ledger, found = Ledger(model, is_listing=True), []
    while ledger.waiting:
        for worker, share in ledger.deal(list(desks)).items():
            found += ledger.enter(worker, desks[worker].work(Order("", settings, share, None, 0)))
    assert len(found) == len({render_solution(model, solution) for solution in found}) == 36
