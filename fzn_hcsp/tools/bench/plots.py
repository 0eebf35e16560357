"""The plots of a report, as SVG."""

import io
import textwrap
import warnings
from itertools import product

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from fzn_hcsp.tools.bench.records import printable
from fzn_hcsp.tools.bench.scores import Comparison, Row

_SHORTEST = 0.01  # seconds; where a logarithmic axis begins
_LABEL_WIDTH = 36  # characters
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆"}
_STYLES = [
    (colour, list(_MARKERS)[(turn + place) % len(_MARKERS)])
    for turn, (place, colour) in product(range(len(_MARKERS)), enumerate(_COLOURS))
]


def key_of(solver: int) -> tuple[str, str]:
    """The colour and the symbol that stand for it."""
    colour, marker = _style(solver)
    return colour, _MARKERS[marker]


def cactus(comparison: Comparison) -> str:
    axes = _axes(7.5, 4, "Time (s)", "Instances solved")
    limit = comparison.settings.time_limit
    for solver in range(len(comparison.solvers)):
        times = sorted(row[solver].seconds for row in comparison.rows if row[solver].solved)
        _steps(axes, solver, [(time, count) for count, time in enumerate(times, 1)], limit)
    _time_axis(axes, limit)
    axes.set_ylim(0, len(comparison.rows) * 1.05)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _svg(axes)


def scatter(comparison: Comparison, solver: int) -> str:
    """The first solver against another. Unsolved runs lie on the dotted lines."""
    axes = _axes(4, 4, _time_label(comparison, solver), _time_label(comparison, 0))
    unsolved = 2 * max(_SHORTEST, comparison.settings.time_limit)
    xs, ys = (
        [min(max(row[each].penalised_seconds, _SHORTEST), unsolved) for row in comparison.rows]
        for each in (solver, 0)
    )
    colour, marker = _style(solver)
    axes.plot([_SHORTEST, unsolved], [_SHORTEST, unsolved], color="grey", linewidth=0.8)
    axes.plot([_SHORTEST, unsolved, unsolved], [unsolved, unsolved, _SHORTEST], ":", color="grey")
    axes.plot(xs, ys, marker, color=colour, alpha=0.7, markersize=5)
    _time_axis(axes, unsolved)
    axes.set(yscale="log", ylim=axes.get_xlim())
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    return _svg(axes)


def objectives(row: Row) -> str:
    axes = _axes(4, 2.8, "Time (s)", "Objective")
    for solver, entry in enumerate(row):
        _steps(axes, solver, entry.result.trace, entry.result.seconds)
    _time_axis(axes, max(entry.result.seconds for entry in row))
    if all(isinstance(value, int) for entry in row for _, value in entry.result.trace):
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    return _svg(axes)


def _time_label(comparison: Comparison, solver: int) -> str:
    """The number tells apart two names that are cut to the same."""
    name = f"{solver + 1}: {printable(comparison.solvers[solver])}"
    return textwrap.fill(name, _LABEL_WIDTH, max_lines=3, break_on_hyphens=False) + " (s)"


def _style(solver: int) -> tuple[str, str]:
    return _STYLES[solver % len(_STYLES)]


def _axes(width: float, height: float, across: str, up: str) -> Axes:
    axes = Figure((width, height), layout="constrained").add_subplot()
    axes.set_xlabel(across, parse_math=False)
    axes.set_ylabel(up, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6")
    return axes


def _time_axis(axes: Axes, longest: float) -> None:
    axes.set(xscale="log", xlim=(_SHORTEST * 0.8, max(longest, 10 * _SHORTEST) * 1.3))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _steps(axes: Axes, solver: int, steps: list[tuple[float, float]], end: float) -> None:
    """Each value holds until the next, and the last until `end`."""
    if not steps:
        return
    times = [max(time, _SHORTEST) for time, _ in steps]
    values = [float(value) for _, value in steps]
    colour, marker = _style(solver)
    axes.step([*times, max(end, times[-1])], [*values, values[-1]], where="post", color=colour)
    stride = 1 + len(steps) // 100  # markers are most of a plot's size
    axes.plot(times[::-stride], values[::-stride], marker, color=colour, markersize=3.5)


def _svg(axes: Axes) -> str:
    text = io.StringIO()
    assert isinstance(axes.figure, Figure)
    with (
        rc_context({"svg.hashsalt": "hcsp", "svg.fonttype": "none"}),  # same results, same page
        warnings.catch_warnings(action="ignore"),  # of missing glyphs, which the browser supplies
    ):
        axes.figure.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()
