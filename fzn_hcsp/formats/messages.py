"""The causes of failure that several parts of the reader give."""

NO_FLOATS = "floats are not supported: hcsp-py solves integer and Boolean models"
NO_SET_VARIABLES = (
    "set variables are not read directly: compile the model with `minizinc --solver hcsp-py`, "
    "which turns them into Booleans"
)
VALUE_TOO_LARGE = "integer out of range: values must lie within -2^60..2^60"
LITERAL_TOO_LARGE = (
    "integer out of range: values must lie within -2^60..2^60, "
    "and the constants of a linear constraint strictly within -2^62..2^62"
)


def unknown_constraint(name: str) -> str:
    if "float" in name.split("_") or name == "int2float":
        return NO_FLOATS
    if name.startswith(("set_", "array_set_", "array_var_set_")):
        return NO_SET_VARIABLES
    return f"unknown constraint '{name}': compile the model with `minizinc --solver hcsp-py`"
