"""Makes a model fit for the engine, all of whose domains are finite."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.bounds import cut_open_sides, has_open_side, infer_bounds
from fzn_hcsp.presolve.entanglement import entangled_equations


class ClosedModel:
    """Bounds are inferred first, and only then is what is left cut to ±2^60. So no inferred bound
    rests on an assumed one. The given model's own domains may change.
    """

    def __init__(self, model: FlatModel, settings: Settings) -> None:
        self.stated = model  # with its open sides left open
        if not settings.proves:
            infer_bounds(model)
        self.extended = _extend(model) if settings.strengthens else model  # likewise
        self.is_cut = has_open_side(self.extended)
        self.model = cut_open_sides(self.extended) if self.is_cut else self.extended


@cython.cfunc
def _extend(model: FlatModel) -> FlatModel:
    indices = entangled_equations(model)
    if not indices:
        return model
    from fzn_hcsp.presolve.elimination import eliminate

    has_open = has_open_side(model)
    extended: FlatModel | None = eliminate(model, indices, has_open)
    if extended is None:
        return model
    infer_bounds(extended)
    return model if has_open_side(extended) and not has_open else extended
