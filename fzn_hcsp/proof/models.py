"""Reads a model for a proof, whose tags and names must mean what they do in the file."""

from fzn_hcsp.formats.source import read_model
from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.model import Model


def read_for_proof(path: str, warn: "Callable[[str], None]", names: dict[str, int]) -> "Model":
    """Fills in `names`. Raises InputError if the reader has to restate a part of the file."""
    rewritten: dict[str, int] = {}
    model = read_model(path, warn, names, rewritten)
    if rewritten:
        what, line = next(iter(rewritten.items()))
        advice = "compile the model with `minizinc -c --solver hcsp-py`"
        raise InputError(line, f"a proof cannot refer to {what}: {advice}")
    return model
