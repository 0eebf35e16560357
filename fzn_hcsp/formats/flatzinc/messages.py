"""The causes of failure that several parts of the reader give."""

from fzn_hcsp.formats.limits import MAX_DEPTH

TOO_DEEP = f"arrays and annotations nest more than {MAX_DEPTH} deep"
FILE_TOO_LARGE = "the file is too large: the limit is 2 GiB"
VALUE_TOO_LARGE = "integer out of range: values must lie within -2^60..2^60"
LITERAL_TOO_LARGE = (
    "integer out of range: values must lie within -2^60..2^60, "
    "and the constants of a linear constraint strictly within -2^62..2^62"
)
SOLVERS = {  # by the prefix of their private constraints
    "choco": "Choco",
    "chuffed": "Chuffed",
    "geas": "Geas",
    "gecode": "Gecode",
    "jacop": "JaCoP",
    "ortools": "OR-Tools",
    "pumpkin": "Pumpkin",
}


def no_floats(refuser: str) -> str:
    return f"{refuser} cannot handle a model with floats"


def unknown_constraint(name: str) -> str:
    words = name.split("_")
    owner = f", which is private to {SOLVERS[words[0]]}" if words[0] in SOLVERS else ""
    return (
        f"unknown constraint '{name}'{owner}: "
        "compile the model again, with `minizinc -c --solver hcsp-py model.mzn`"
    )
