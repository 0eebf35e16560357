"""The options of `fzn-hcsp`: one table for the command line, `solver.msc` and the manual.

Parsed here, since `argparse` would take longer to import and set up than a small model to solve.
"""

from fzn_hcsp.model.settings import ALLDIFF_EXPLANATIONS, LEARNING_MODES, OPTIMISERS, SWITCHES


class UsageError(Exception):
    """The command line makes no sense."""


class Option:
    """A switch. `name` is the attribute of `Request` that it sets."""

    placeholder = ""  # stands for the value in the help; empty if the option takes none
    minizinc_type = "bool"

    def __init__(self, flag: str, name: str, summary: str) -> None:
        self.flag = flag
        self.name = name
        self.summary = summary

    def convert(self, text: str) -> object:
        return True

    def synopsis(self) -> str:
        return f"{self.flag} {self.placeholder}".rstrip()


class NumberOption(Option):
    """An option that takes an unsigned 64-bit integer."""

    placeholder = "N"
    minizinc_type = "int"

    def convert(self, text: str) -> int:
        if text.isascii() and text.isdigit() and len(text) <= 20 and int(text) < 2**64:
            return int(text)
        raise UsageError(f"{self.flag} takes a whole number from 0 to 2^64 - 1, not {text!r}")


class ShareOption(Option):
    """An option that takes a small positive number."""

    placeholder = "X"
    minizinc_type = "float"

    def convert(self, text: str) -> float:
        try:
            if 1e-9 <= float(text) <= 0.5:
                return float(text)
        except ValueError:
            pass
        raise UsageError(f"{self.flag} takes a number from 1e-9 to 0.5, not {text!r}")


class ChoiceOption(Option):
    """An option that takes one of a few words."""

    def __init__(self, flag: str, name: str, words: tuple[str, ...], summary: str) -> None:
        super().__init__(flag, name, summary)
        self.words = words
        self.placeholder = "|".join(words)
        self.minizinc_type = ":".join(("opt", *words))

    def convert(self, text: str) -> str:
        if text in self.words:
            return text
        raise UsageError(f"{self.flag} takes {' or '.join(self.words)}, not {text!r}")


class TextOption(Option):
    """An option that takes a path or an address."""

    minizinc_type = "string"

    def __init__(self, flag: str, name: str, placeholder: str, wanted: str, summary: str) -> None:
        super().__init__(flag, name, summary)
        self.placeholder, self.wanted = placeholder, wanted

    def convert(self, text: str) -> str:
        if text:
            return text
        raise UsageError(f"{self.flag} needs {self.wanted}")


class Request:
    """What a command line asks for. The class holds the defaults."""

    path = ""
    all_solutions = False
    intermediate = False
    solution_limit: int | None = None
    free_search = False
    statistics = False
    verbose = False
    seed = 0
    time_limit = 0
    processes = 0  # not given
    learning = "combine"
    log_learned = 0
    alldiff_explain = "mos"
    linear_alldiff = "auto"
    alldiff_overlap = "auto"
    lp = "auto"
    optimise_with = "all"
    float_tolerance = 1e-6
    float_gap = 1e-6
    proof = ""
    cluster = ""
    help = False
    version = False


STANDARD_OPTIONS = (  # `stdFlags` in solver.msc
    Option("-a", "all_solutions", "Print every solution; when optimising, every improvement"),
    Option("-i", "intermediate", "When optimising, print every improvement"),
    NumberOption(
        "-n", "solution_limit", "Stop after N solutions (0: all); ignored when optimising"
    ),
    Option("-f", "free_search", "Let the search depart from the model's annotations"),
    Option("-s", "statistics", "Print statistics at the end"),
    Option("-v", "verbose", "Log progress on standard error"),
    NumberOption("-p", "processes", "Search with N processes"),
    NumberOption("-r", "seed", "Seed the random choices with N"),
    NumberOption("-t", "time_limit", "Stop after N milliseconds (0: never)"),
)
EXTRA_OPTIONS = (  # `extraFlags` in solver.msc
    ChoiceOption("--learning", "learning", LEARNING_MODES, "What to learn from a conflict"),
    NumberOption("--log-learned", "log_learned", "With -v, log the first N learned constraints"),
    ChoiceOption(
        "--alldiff-explain",
        "alldiff_explain",
        ALLDIFF_EXPLANATIONS,
        "Explain by obstacle or Hall sets",
    ),
    ChoiceOption("--linear-alldiff", "linear_alldiff", SWITCHES, "Bound sums by alldifferent"),
    ChoiceOption("--alldiff-overlap", "alldiff_overlap", SWITCHES, "Reason across alldifferents"),
    ChoiceOption("--lp", "lp", SWITCHES, "Use the LP relaxation"),
    ChoiceOption("--optimise-with", "optimise_with", OPTIMISERS, "What helps the complete search"),
    ShareOption(
        "--float-tolerance", "float_tolerance", "By how much a constraint on floats may be missed"
    ),
    ShareOption("--float-gap", "float_gap", "How near to the best a float optimum must be"),
    TextOption(
        "--proof",
        "proof",
        "FILE",
        "the name of a file",
        "Write a DRCP proof to FILE, compressed if it ends in .gz",
    ),
    TextOption(
        "--cluster",
        "cluster",
        "ADDRESS|local",
        "the address of a Dask scheduler, or local",
        "Split the search among Dask workers",
    ),
)
OPTIONS = (
    *STANDARD_OPTIONS,
    *EXTRA_OPTIONS,
    Option("--help", "help", "Print the options and exit; so does -h"),
    Option("--version", "version", "Print the version and exit"),
)


def parse_command_line(arguments: list[str]) -> Request:
    request = Request()
    paths = []
    rest = arguments[::-1]
    while rest:
        word = rest.pop()
        if word == "--":
            paths += rest
            break
        if word.startswith("-") and word != "-":  # a lone dash is standard input
            _apply_option(request, word, rest)
        else:
            paths.append(word)
    if len(paths) == 1:
        request.path = paths[0]
    elif not (request.help or request.version):
        raise UsageError(_complaint_about(paths))
    if request.cluster and request.proof:
        raise UsageError("a proof comes from one process, so --proof cannot go with --cluster")
    return request


def _complaint_about(paths: list[str]) -> str:
    if not any(path.lower().endswith(".mzn") for path in paths):
        return f"expected one FlatZinc file, got {len(paths)}"
    from shlex import join

    return f"this is MiniZinc source, not FlatZinc: run `minizinc --solver hcsp-py {join(paths)}`"


def _apply_option(request: Request, word: str, rest: list[str]) -> None:
    """A value comes after `=`, or else off the end of `rest`."""
    flag, equals, value = word.partition("=")
    flag = "--help" if flag == "-h" else flag
    option = next((option for option in OPTIONS if option.flag == flag), None)
    if option is None:
        raise UsageError(f"unknown option {flag!r}")
    if equals and not option.placeholder:
        raise UsageError(f"{flag} takes no value")
    if option.placeholder and not equals:
        if not rest:
            raise UsageError(f"{flag} needs a value")
        value = rest.pop()
    setattr(request, option.name, option.convert(value))


def help_text() -> str:
    width = max(len(option.synopsis()) for option in OPTIONS)
    summary = "Solve a FlatZinc model. The path - is standard input."
    lines = ["usage: fzn-hcsp [options] model.fzn", "", summary, ""]
    for option in OPTIONS:
        default = getattr(Request, option.name)
        note = f" (default: {default})" if default else ""
        lines.append(f"  {option.synopsis():{width}}  {option.summary}{note}")
    return "\n".join(lines)
