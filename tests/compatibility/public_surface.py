"""Lists the public surface of the installed package. As a script, it prints a sample."""

import inspect
import json
import re
import sysconfig
from enum import Enum
from pathlib import Path
from subprocess import check_output

import fzn_hcsp

SCRIPTS = Path(sysconfig.get_path("scripts"))
CONSTRUCTED = ("Model", "Solver")  # users are handed the instances of the other classes


def parameters(function):
    """Without annotations, which name private modules."""
    listed = inspect.signature(function).parameters.values()
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in listed
    ]


def members(kind):
    """Those that this package defines: the parameters of a method, or None for an attribute."""
    if issubclass(kind, Enum):
        return {f"{member.name}={member.value!r}": None for member in kind}
    found = {}
    private = {"__delattr__", "__setattr__", "__replace__"}  # a dataclass's own business
    if kind.__name__ not in CONSTRUCTED:
        private.add("__init__")
    for owner in reversed(kind.__mro__):
        if owner.__module__.startswith("fzn_hcsp"):
            for name in {*vars(owner), *inspect.get_annotations(owner)}:
                member = getattr(kind, name, None)
                is_special = name.endswith("__") and name not in private
                if inspect.isfunction(member) or inspect.ismethod(member):
                    if is_special or not name.startswith("_"):
                        found[name] = parameters(member)
                elif not name.startswith("_"):
                    found[name] = None
    return found


def names():
    found = {}
    for name in fzn_hcsp.__all__:
        value = getattr(fzn_hcsp, name)
        found[name] = parameters(value) if inspect.isfunction(value) else None
        if inspect.isclass(value):
            found |= {f"{name}.{member}": shape for member, shape in members(value).items()}
    return found


def help_of(command):
    program, *words = command.split()
    return check_output([SCRIPTS / program, *words, "--help"], text=True)


def flags(command):
    """Each flag in the help: the words that it chooses from, or whether it takes a value."""
    found = {}
    for synopsis in re.findall(r"(?m)^  (-\S+(?: \S+)*)", help_of(command)):
        forms = [form.split()[:2] for form in synopsis.split(", ")]
        value = "".join(forms[-1][1:])
        words = re.split("[,|]", value.strip("{}")) if value.islower() else bool(value)
        found |= {form[0]: words for form in forms}
    return found


def commands():
    subcommands = re.findall(r"(?m)^    (\w+)", help_of("hcsp"))
    return ["fzn-hcsp", "hcsp", *(f"hcsp {name}" for name in subcommands)]


if __name__ == "__main__":
    for name, shape in sorted(names().items()):
        print(json.dumps(["name", name, shape]))
    for command in commands():
        for flag, value in flags(command).items():
            print(json.dumps(["flag", command, flag, value]))
