"""A stream of checked solutions to a model with floats, by whichever method suits it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.floats.definitions import are_all_determined, definitions_in
from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.rescaling.forms import Unscalable
from fzn_hcsp.floats.rescaling.grids import grid_in
from fzn_hcsp.floats.rescaling.rescaled import RescaledSolver
from fzn_hcsp.floats.rescaling.rescaling import Rescaling
from fzn_hcsp.floats.stream import FloatSolver
from fzn_hcsp.model.floats import FloatModel
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


def solver_for(
    model: FloatModel,
    settings: Settings,
    tolerances: Tolerances,
    start: "Callable[[FlatModel, Settings], FlatSolver]" = FlatSolver,
) -> FloatSolver:
    """`start` makes the solver of an integer model, if the floats can be restated as one."""
    definitions = definitions_in(model)
    is_determined = are_all_determined(model, definitions)
    is_listing = settings.all_solutions and not model.direction
    grid = None if is_determined or is_listing else grid_in(model, definitions)
    if is_determined or grid is not None:
        try:
            rescaling = Rescaling(model, definitions, grid, tolerances)
        except (Unscalable, OverflowError, RecursionError):
            pass
        else:
            return RescaledSolver(model, rescaling, settings, tolerances, start)
    from fzn_hcsp.floats.search.mixed import MixedSolver

    return MixedSolver(model, definitions, settings, tolerances)
