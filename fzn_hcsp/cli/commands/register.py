"""Make the solver and the explainer known to MiniZinc and its IDE."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fzn_hcsp.cli import preferences, registration

ADVICE = f"With MiniZinc before 2.8.4, pass {preferences.FLAG}, or it may miscompile a model."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dir",
        type=Path,
        default=registration.default_folder(),
        help="the folder of solver configurations (default: %(default)s)",
    )


def run(arguments: Namespace) -> int:
    folder = arguments.dir.absolute()
    for path in registration.register(folder):
        print(f"Wrote {path}")
    if folder != registration.default_folder():
        print(f"If MiniZinc does not search that folder, add {folder} to MZN_SOLVER_PATH.")
        print(ADVICE)
    elif not update_preferences(is_wanted=True):
        print(ADVICE, file=sys.stderr)
    return 0


def update_preferences(is_wanted: bool) -> bool:
    """Returns whether they are now as wanted."""
    path = preferences.user_preferences()
    try:
        if preferences.set_flag(path, is_wanted):
            print(f"{'Set' if is_wanted else 'Unset'} {preferences.FLAG} for hcsp-py in {path}")
    except (OSError, ValueError) as error:
        print(f"hcsp: left {path} as it is: {error}", file=sys.stderr)
        return False
    return True
