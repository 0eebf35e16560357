"""From a path to a model."""

from fzn_hcsp.formats.flatzinc import read_flatzinc
from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.model import Model


def read_model(
    path: str, warn: "Callable[[str], None]", names: dict[str, int] | None = None
) -> "Model":
    return read_flatzinc(_contents(path), warn, names)


def _contents(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(0, f"cannot read the file: {error.strerror}") from error
