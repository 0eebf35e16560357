"""The file that a proof goes to."""

import os
import zlib
from contextlib import suppress

from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import OutputError

GZIP_FORMAT = 16 + zlib.MAX_WBITS
PROOF_START = rb"[ain] \d|c (UNSAT|-?\d)"


class ProofFile:
    """If a write fails the file is emptied, since part of a conclusion could pass for one."""

    def __init__(self, path: str, model_path: str) -> None:
        is_compressed = path.endswith(".gz")
        self.compressor = zlib.compressobj(1, wbits=GZIP_FORMAT) if is_compressed else None
        model_file = "/dev/stdin" if model_path == "-" else model_path
        refuse_overwriting(path, PROOF_START, [model_file], "the model")
        try:
            self.descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        except OSError as error:
            raise OutputError(error.strerror) from error

    def write(self, text: bytes) -> None:
        self._put(text if self.compressor is None else self.compressor.compress(text))

    def close(self) -> None:
        if self.compressor is not None:
            self._put(self.compressor.flush())
        try:
            os.close(os.dup(self.descriptor))  # some file systems report a full disk only now
        except OSError as error:
            raise self._abandon(error) from error
        os.close(self.descriptor)

    def _put(self, data: bytes) -> None:
        try:
            while data:
                data = data[os.write(self.descriptor, data) :]
        except OSError as error:
            raise self._abandon(error) from error

    def _abandon(self, error: OSError) -> OutputError:
        with suppress(OSError):  # a pipe or a device cannot be emptied
            os.ftruncate(self.descriptor, 0)
        return OutputError(error.strerror)
