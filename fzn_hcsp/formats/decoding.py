"""From a file's bytes to its text. Packing and encoding are told from the first bytes.

Only comments and strings may go beyond ASCII, so any encoding that extends it is left as it is.
"""

from fzn_hcsp.formats import limits
from fzn_hcsp.model.errors import InputError

CHUNK = 1 << 20
LONGEST_MARK = 5
GZIP_MARK = b"\x1f\x8b"
OTHER_PACKINGS = {
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"PK\x03\x04": "zip",
}
UTF_8_MARK = b"\xef\xbb\xbf"
WIDE_MARKS = {
    b"\xff\xfe\0\0": "UTF-32",
    b"\0\0\xfe\xff": "UTF-32",
    b"\xff\xfe": "UTF-16",
    b"\xfe\xff": "UTF-16",
}


def text_of(contents: bytes) -> bytes:
    """Of a whole file. It may still start with `UTF_8_MARK`, since a copy would be dear."""
    text = _narrowed(_unpacked(contents) if is_gzip(contents) else contents)
    # If carriage returns alone end the lines, they must end the comments too.
    return text if b"\n" in text else text.replace(b"\r", b"\n")


def is_gzip(head: bytes) -> bool:
    """Raises InputError for any other packing."""
    for mark, packing in OTHER_PACKINGS.items():
        if head.startswith(mark):
            raise InputError(0, f"the file is packed with {packing}: unpack it, or use gzip")
    return head.startswith(GZIP_MARK)


def wide_encoding(head: bytes) -> str | None:
    for mark, encoding in WIDE_MARKS.items():
        if head.startswith(mark):
            return encoding
    if len(head) >= 2 and head[:2].count(0) == 1:  # the first character is ASCII
        return "UTF-16BE" if head[0] == 0 else "UTF-16LE"
    return None


def damaged_gzip(error: Exception) -> InputError:
    return InputError(0, f"the gzip file is damaged: {error}")


def _unpacked(contents: bytes) -> bytes:
    import gzip
    import io
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(contents)) as file:
            size = file.seek(limits.MAX_DECOMPRESSED + 1)  # measures it, and keeps nothing
            if size > limits.MAX_DECOMPRESSED:
                raise InputError(0, "the file is too large: the limit is 1 GiB once decompressed")
            file.seek(0)
            return b"".join(iter(lambda: file.read(CHUNK), b""))  # signals are heeded in between
    except (OSError, EOFError, zlib.error) as error:
        raise damaged_gzip(error) from error


def _narrowed(text: bytes) -> bytes:
    encoding = wide_encoding(text)
    if encoding is None:
        return text
    try:
        return text.decode(encoding).encode()
    except UnicodeDecodeError as error:
        cause = f"the file starts as {encoding}, but is not at byte {error.start}: {error.reason}"
        raise InputError(0, cause) from error
