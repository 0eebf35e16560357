"""An explanation as one self-contained web page. `page.html` draws what this prepares."""

import json
from importlib.resources import files
from itertools import groupby, pairwise
from typing import Any

from fzn_hcsp.explain.wording.names import DeclaredArray, Place, VariableName
from fzn_hcsp.explain.wording.report import Claim, Report, WordedStep, reasons_of
from fzn_hcsp.explain.wording.text import Text
from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.value_sets import intersection

MOST_CELLS = 2500  # of a larger array, only the elements that the steps mention are shown


def render_page(report: Report) -> str:
    names = report.names
    places = {place for step in report.steps for place in _places(report, step)}
    text = Text(report, is_full=True)
    conflicts = [line for n in range(len(report.conflicts)) for line in text.conflict(n)]
    mentioned = {claim.variable for step in report.steps for claim in step.derives}
    declared = {x for array in names.arrays for x in array.cells.values()}
    loose = [
        DeclaredArray(names.variables[x].name, {(): x}, {}) for x in sorted(mentioned - declared)
    ]
    data = {
        "headline": report.headline,
        "notes": report.notes,
        "conflicts": "\n".join(conflicts + text.more()).strip(),
        "repairs": "\n".join(text.repairs()).strip(),
        "steps": _steps(report),
        "sources": [
            {"file": file, "pieces": _pieces(source, [p for p in places if p.file == file])}
            for file, source in names.sources.items()
            if any(place.file == file for place in places)
        ],
        "tables": [_table(report, array, mentioned) for array in names.arrays + loose],
    }
    template = files("fzn_hcsp.explain.wording").joinpath("page.html").read_text("utf-8")
    # With no "<" left, nothing in the data can end its script element.
    return template.replace("$DATA", json.dumps(data).replace("<", "\\u003c"))


def _steps(report: Report) -> list[dict[str, Any]]:
    domains, steps = dict(report.domains), []

    def claims(some: list[Claim]) -> list[dict[str, Any]]:
        return [{"text": c.text, "step": c.step, "variable": c.variable} for c in some]

    for step in report.steps:
        after = {}
        for _, x, values, *_ in step.derives:
            domains[x] = intersection(domains[x], values)
            after[x] = report.names.variables[x].listed(domains[x])
        steps.append(
            {
                "constraints": reasons_of(step, report.names),
                "places": list(map(_key, _places(report, step))),
                "remarks": step.remarks,
                "scope": step.scope,
                "uses": claims(step.uses),
                "derives": claims(step.derives),
                "domains": after,
            }
        )
    return steps


def _places(report: Report, step: WordedStep) -> list[Place]:
    constraints = [report.names.constraints[group] for group in step.constraints]
    places = [place for c in constraints for place in [*c.via, c.place] if place]
    return list(dict.fromkeys(places + [domain.place for domain in step.domains]))


def _key(place: Place) -> str:
    return f"{place.file}:{place.start}:{place.end}"


def _pieces(text: str, places: list[Place]) -> list[tuple[str, list[str]]]:
    """The text, cut at the ends of the places, and the places that each piece is in."""
    cuts = sorted({0, len(text), *(end for place in places for end in (place.start, place.end))})
    return [
        (text[start:end], [_key(place) for place in places if place.start <= start < place.end])
        for start, end in pairwise(cuts)
    ]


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
