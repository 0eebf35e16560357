"""Verify a DRCP proof against its FlatZinc model."""

from argparse import ArgumentParser, Namespace

from fzn_hcsp.cli.answers import end_on_signals, say, warn
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.proof.errors import InvalidProof

VALID, INVALID, NO_VERDICT = 0, 1, 2


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", help="the FlatZinc file")
    parser.add_argument("proof", help="the DRCP file, plain or compressed by gzip")


def run(arguments: Namespace) -> int:
    from fzn_hcsp.proof.files import check_files

    end_on_signals()
    try:
        # The reader's warnings are about search annotations, which no proof rests on.
        claim = check_files(arguments.model, arguments.proof, lambda warning: None)
    except InvalidProof as fault:
        say(f"invalid: {_place(arguments.proof, fault.line)}: {fault.cause}")
        return INVALID
    except InputError as error:
        warn(f"{_place(arguments.model, error.line)}: {error.cause}")
        return NO_VERDICT
    except OSError as error:
        warn(f"{arguments.proof}: cannot read the file: {error.strerror}")
        return NO_VERDICT
    say(f"valid: {claim}")
    return VALID


def _place(path: str, line: int) -> str:
    return f"{path}:{line}" if line else path
