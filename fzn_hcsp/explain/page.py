"""An explanation as one self-contained web page. `page.html` draws what this prepares."""

import json
from importlib.resources import files
from itertools import groupby
from typing import Any

from fzn_hcsp.explain.names import DeclaredArray, Place, VariableName
from fzn_hcsp.explain.report import Claim, Report
from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.value_sets import intersection

MOST_CELLS = 2500  # of a larger array, only the elements that the steps mention are shown


def render_page(report: Report) -> str:
    names = report.names
    cited = sorted({group for step in report.steps for group in step.constraints})
    places = {place for group in cited if (place := names.constraints[group].place)}
    mentioned = {claim.variable for step in report.steps for claim in step.derives}
    declared = {x for array in names.arrays for x in array.cells.values()}
    loose = [
        DeclaredArray(names.variables[x].name, {(): x}, {}) for x in sorted(mentioned - declared)
    ]
    data = {
        "headline": report.headline,
        "notes": report.notes,
        "steps": _steps(report),
        "sources": [
            {"file": file, "pieces": _pieces(text, sorted(p for p in places if p.file == file))}
            for file, text in names.sources.items()
            if any(place.file == file for place in places)
        ],
        "tables": [_table(report, array, mentioned) for array in names.arrays + loose],
    }
    template = files("fzn_hcsp.explain").joinpath("page.html").read_text("utf-8")
    # With no "<" left, nothing in the data can end its script element.
    return template.replace("$DATA", json.dumps(data).replace("<", "\\u003c"))


def _steps(report: Report) -> list[dict[str, Any]]:
    domains, steps = dict(report.domains), []

    def claims(some: list[Claim]) -> list[dict[str, Any]]:
        return [{"text": c.text, "step": c.step, "variable": c.variable} for c in some]

    for step in report.steps:
        after = {}
        for _, x, values, _ in step.derives:
            domains[x] = intersection(domains[x], values)
            after[x] = report.names.variables[x].listed(domains[x])
        constraints = [report.names.constraints[group] for group in step.constraints]
        steps.append(
            {
                "constraints": list(map(str, constraints)),
                "places": [_key(c.place) for c in constraints if c.place],
                "scope": step.scope,
                "uses": claims(step.uses),
                "derives": claims(step.derives),
                "domains": after,
            }
        )
    return steps


def _key(place: Place) -> str:
    return f"{place.file}:{place.start}"


def _pieces(text: str, places: list[Place]) -> list[tuple[str, str | None]]:
    """The text, cut at the places, which do not overlap."""
    pieces: list[tuple[str, str | None]] = []
    at = 0
    for place in places:
        pieces += [(text[at : place.start], None), (text[place.start : place.end], _key(place))]
        at = place.end
    return [*pieces, (text[at:], None)]


def _table(report: Report, array: DeclaredArray, mentioned: set[int]) -> dict[str, Any]:
    """The last index runs along a row. A row is a heading and cells of heading, id and domain."""
    is_whole = len(array.cells) <= MOST_CELLS
    name = VariableName(array.name, array.labels)

    def cell(index: tuple[str, ...]) -> tuple[str, int | None, str]:
        x = array.cells[index]
        if (value := constant_in(x)) is not None:
            return "".join(index[-1:]), None, name.value(value)
        return "".join(index[-1:]), x, name.listed(report.domains[x])

    shown = [index for index, x in array.cells.items() if is_whole or x in mentioned]
    rows = groupby(shown, lambda index: index[:-1])
    return {"name": array.name, "rows": [(",".join(head), list(map(cell, r))) for head, r in rows]}
