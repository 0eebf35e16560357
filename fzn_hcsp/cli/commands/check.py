"""Verify a DRCP proof against its FlatZinc model."""

import sys
from argparse import ArgumentParser, Namespace

VALID, INVALID, UNREADABLE = 0, 1, 2


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", help="the FlatZinc file")
    parser.add_argument("proof", help="the DRCP file, plain or compressed by gzip")


def run(arguments: Namespace) -> int:
    from fzn_hcsp.model.errors import InputError
    from fzn_hcsp.proof.errors import InvalidProof
    from fzn_hcsp.proof.files import check_files

    try:
        # The reader's warnings are about search annotations, which no proof rests on.
        claim = check_files(arguments.model, arguments.proof, lambda warning: None)
    except InvalidProof as fault:
        print(f"invalid: {_place(arguments.proof, fault.line)}: {fault.cause}")
        return INVALID
    except InputError as error:
        print(f"hcsp: {_place(arguments.model, error.line)}: {error.cause}", file=sys.stderr)
        return UNREADABLE
    except OSError as error:
        print(f"hcsp: {arguments.proof}: cannot read the file: {error.strerror}", file=sys.stderr)
        return UNREADABLE
    print(f"valid: {claim}")
    return VALID


def _place(path: str, line: int) -> str:
    return f"{path}:{line}" if line else path
