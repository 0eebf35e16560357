"""The report as one HTML page, which has no script and loads nothing."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from fzn_hcsp.tools.bench import plots, tables
from fzn_hcsp.tools.bench.scores import Comparison

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Benchmark results</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.2rem; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #ddd; text-align: left; }
.number { text-align: right; }
figure { display: inline-block; vertical-align: bottom; margin: 0 1rem 1rem 0; }
figcaption { width: 0; min-width: 100%; overflow-wrap: anywhere; font-weight: 600; }
img { max-width: 100%; }
.key span { margin-right: 1.5rem; }
</style>
<h1>Benchmark results</h1>"""


def render(comparison: Comparison) -> str:
    return "\n".join([_HEAD, *_sections(comparison), "</html>\n"])


def _sections(comparison: Comparison) -> Iterator[str]:
    yield f"<p>{_text(' '.join(tables.notes(comparison)))}</p>"
    yield _table("Scores", tables.summary(comparison))
    if (faults := tables.faults(comparison)).rows:
        yield _table("Faults", faults)
    yield from _plots(comparison)
    yield _table("Mean time by family", tables.by_family(comparison))
    yield _table("Runs", tables.runs(comparison))


def _plots(comparison: Comparison) -> Iterator[str]:
    key = _key(comparison.solvers)
    yield f"<h2>Instances solved over time</h2>{key}"
    yield _figure("All instances", plots.cactus(comparison))
    first, *others = comparison.solvers
    if others:
        yield f"<h2>Time against time</h2>{key}"
        yield f"<p>{_text(first)} is faster below the diagonal."
        yield "Unsolved runs lie on the dotted lines.</p>"
    for solver, name in enumerate(others, 1):
        yield _figure(f"{first} against {name}", plots.scatter(comparison, solver))
    traced = [row for row in comparison.rows if any(entry.result.trace for entry in row)]
    if traced:
        yield f"<h2>Objective over time</h2>{key}"
    for row in traced:
        result = next(entry.result for entry in row if entry.result.trace)
        yield _figure(f"{result.instance} ({result.goal})", plots.objectives(row))


def _text(cell: tables.ReportCell) -> str:
    return escape(tables.text_of(cell))


def _key(solvers: list[str]) -> str:
    items = []
    for solver, name in enumerate(solvers):
        colour, symbol = plots.key_of(solver)
        items.append(
            f'<span><b style="color: {colour}">{symbol} {solver + 1}</b> {_text(name)}</span>'
        )
    return f'<p class="key">{" ".join(items)}</p>'


def _figure(caption: str, svg: str) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    image = f'<img alt="Plot: {_text(caption)}" src="{source}">'
    return f"<figure><figcaption>{_text(caption)}</figcaption>{image}</figure>"


def _table(title: str, table: tables.ReportTable) -> str:
    styles = ["" if isinstance(cell, str) else ' class="number"' for cell in table.rows[0]]

    def line(tag: str, cells: Iterator[str]) -> str:
        pairs = zip(styles, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{style}>{text}</{tag}>' for style, text in pairs)}</tr>\n"

    lines = [line("th", map(_text, table.heads)), *(line("td", map(_text, r)) for r in table.rows)]
    return f'<h2>{title}</h2><div class="table"><table>\n{"".join(lines)}</table></div>'
