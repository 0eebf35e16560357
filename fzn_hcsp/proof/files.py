"""From the paths of a model and a proof to what the proof shows."""

import gzip
import zlib
from collections.abc import Callable

from fzn_hcsp.proof.checker import check_proof
from fzn_hcsp.proof.errors import InvalidProof
from fzn_hcsp.proof.models import read_for_proof

GZIP_MAGIC = b"\x1f\x8b"


def check_files(model_path: str, proof_path: str, warn: Callable[[str], None]) -> str:
    """Raises InvalidProof, InputError for the model, or OSError."""
    with open(proof_path, "rb") as file:
        names: dict[str, int] = {}
        model = read_for_proof(model_path, warn, names)
        if not file.peek(len(GZIP_MAGIC)).startswith(GZIP_MAGIC):
            return check_proof(model, names, file)
        try:
            return check_proof(model, names, gzip.GzipFile(fileobj=file))
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InvalidProof(0, f"the compressed data is damaged: {error}") from error
