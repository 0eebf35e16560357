"""Undo `hcsp register`."""

from argparse import Namespace

from fzn_hcsp.cli import registration
from fzn_hcsp.cli.commands import register

add_arguments = register.add_arguments


def run(arguments: Namespace) -> int:
    removed = registration.unregister(arguments.dir)
    for path in removed:
        print(f"Removed {path}")
    if not removed:
        print(f"hcsp-py is not registered in {arguments.dir}")
    if arguments.dir.absolute() == registration.default_folder():
        register.update_preferences(is_wanted=False)
    return 0
