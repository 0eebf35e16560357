"""From the paths of a model and a proof to what the proof shows."""

from collections.abc import Callable

from fzn_hcsp.formats.streams import narrow_bytes_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.proof.checker import check_proof
from fzn_hcsp.proof.errors import InvalidProof
from fzn_hcsp.proof.models import read_for_proof


def check_files(model_path: str, proof_path: str, warn: Callable[[str], None]) -> str:
    """Raises InvalidProof, InputError for the model, or OSError."""
    with open(proof_path, "rb") as file:
        names: dict[str, int] = {}
        model = read_for_proof(model_path, warn, names)
        try:
            with narrow_bytes_of(file) as stream:
                return check_proof(model, names, stream)
        except InputError as damage:
            raise InvalidProof(damage.line, damage.cause) from damage
