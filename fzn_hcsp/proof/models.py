"""Reads a model for a proof, which needs a name for every variable and a test of every global."""

from fzn_hcsp.formats.source import read_model
from fzn_hcsp.model.builder import Builder
from fzn_hcsp.proof.global_checks import refuse_unchecked

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


def read_for_proof(path: str, warn: "Callable[[str], None]", names: dict[str, int]) -> "FlatModel":
    """Fills in `names`. The variables that the file does not name are `$1`, `$2` and so on."""
    model = read_model(path, warn, names, "a proof")
    refuse_unchecked(model)
    named = set(names.values())
    unnamed = [x for x in Builder(model).variables() if x not in named]
    names.update({f"${number}": x for number, x in enumerate(unnamed, 1)})
    return model
