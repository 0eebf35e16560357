"""The most that the readers take. `docs/reference/limits.md` states the same."""

MAX_FILE = 1 << 31  # bytes of FlatZinc, exclusive: a model's spans and lines are 32 bits wide
MAX_DECOMPRESSED = 1 << 30
MAX_DEPTH = 100

# A few bytes of FlatZinc can ask for any number of these, so the size of the file is no bound.
MAX_ELEMENTS = 1_000_000  # of a set that is gone through one element at a time
MAX_UNNAMED = 10_000_000  # variables that the file does not declare one by one
MAX_UNFOLDED = 30_000_000  # values copied out of named arrays, sets and domains; and one a byte
MAX_OPERANDS = 1 << 28  # of a model with restated constraints

MAX_PROOF_LINE = 1 << 30  # bytes
MAX_CASE_OPERANDS = 1 << 25  # that the cases of one inference may read

MAX_SCRIPT_LINE = 1 << 28  # characters
MAX_NUMERAL_DIGITS = 100
MAX_PRODUCT_BITS = 1 << 16  # each squaring doubles them
MAX_EXPANDED = 1_000_000  # terms that one call of a defined function stands for
MAX_LEVELS = 1_000_000  # of `push`
