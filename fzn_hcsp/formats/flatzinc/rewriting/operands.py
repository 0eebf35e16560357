"""`Operand` of `model/types.pxd`, for the modules that are not compiled."""

FALSE, TRUE = 0, 2
VARIABLE_STEP = 2  # from a variable's operand to that of the next


def constant(value: int) -> int:
    return value * 2


def is_variable(operand: int) -> bool:
    return bool(operand & 1)


def payload(operand: int) -> int:
    return operand >> 1
