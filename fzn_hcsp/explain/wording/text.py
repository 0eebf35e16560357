"""Lays a report out as text. Each section can be printed as soon as it is known."""

from collections import defaultdict
from dataclasses import replace
from math import inf
from textwrap import wrap
from typing import NamedTuple

from fzn_hcsp.explain.wording.names import ConstraintName, DomainName, Place
from fzn_hcsp.explain.wording.report import Conflict, Drop, Report, domain_texts, step_lines


class Room(NamedTuple):
    most: int
    least: int
    until: int  # the length of the text so far, beyond which there is only the least


WIDTH = 150
# What the brief text allows, in lines. A section gets less where the earlier ones were long.
FIRST_CONFLICT, STEP = 18, 7
LATER_CONFLICT = Room(most=6, least=3, until=28)
STEPS = Room(most=24, least=STEP, until=44)
REPAIRS = Room(most=8, least=3, until=51)
DROPPED = Room(most=6, least=2, until=55)
INSTANCES = 6  # of one site, that get a line each
NAMED = 6  # variables of one domain
FAR = " (a nearer value may do)"
MORE = "There are more conflicts: --conflicts N lists N."
FULL = "--full prints them all"
Row = tuple[str, str]  # a location, if it starts there, and a text


class Text:
    def __init__(self, report: Report, is_full: bool) -> None:
        self.report, self.is_full = report, is_full
        self._length = 0  # of the sections so far

    def headline(self) -> list[str]:
        return [self.report.headline]

    def conflict(self, number: int) -> list[str]:
        conflict = self.report.conflicts[number]
        room = self._room(LATER_CONFLICT) if number else FIRST_CONFLICT
        count = len(conflict.constraints) + len(conflict.domains)
        title = "These cannot all hold:" if count > 1 else "This cannot hold:"
        title = title if conflict.is_minimal else "These cannot all hold, and fewer may fail too:"
        earlier = [] if self.is_full else self.report.conflicts[:number]
        if any(self._places(other) == self._places(conflict) for other in earlier):
            title = "On the same lines:"
            rows = self._declared(conflict.domains) + list(map(self._stated, conflict.constraints))
            body = self._cut(self._table(rows), room)
        else:
            body = self._fitted(conflict.constraints, conflict.domains, room)
        said = {remark for other in earlier for remark in other.remarks}
        remarks = [remark for remark in conflict.remarks if remark not in said]
        for remark in remarks[: None if self.is_full else 2]:
            body += self._wrapped(f"Why: {remark}.")
        return self._section(f"Conflict {number + 1}. {title}" if number else title, body)

    def more(self) -> list[str]:
        return self._section(MORE, []) if self.report.has_more_conflicts else []

    def steps(self) -> list[str]:
        """None, if they would only repeat a conflict. The last ones are the gist."""
        steps, conflicts = self.report.steps, [c.constraints for c in self.report.conflicts]
        if not steps or len(steps) == 1 and steps[0].constraints in conflicts:
            return []
        cited = {group for step in steps for group in step.constraints}
        subject = [n for n, groups in enumerate(conflicts, 1) if cited <= set(groups)]
        title = "Step by step" if subject else "Step by step, by other constraints too"
        if subject and len(conflicts) > 1:
            title = f"Conflict {subject[0]}, step by step"
        room, lines, left = inf if self.is_full else self._room(STEPS), list[str](), len(steps)
        while left and len(lines) + len(block := self._step(left)) <= max(room, len(block)):
            lines, left = block + lines, left - 1
        gist = f": the last {len(steps) - left} of {len(steps)} ({FULL})" if left else ":"
        return self._section(title + gist, lines)

    def repairs(self) -> list[str]:
        report = self.report
        rows = [
            (c.place.location, f"with {c.text}, in place of {c.old}" + FAR * (not c.is_nearest))
            for c in report.changes
        ]
        singles = [drop.constraints[0] for drop in report.drops if len(drop.constraints) == 1]
        larger = [drop for drop in report.drops if len(drop.constraints) > 1]
        if len(singles) > 1 and singles == report.conflicts[0].constraints:
            rows.append(("", "without any one constraint of the conflict"))
        else:
            rows += map(self._single, singles)
        rows += [self._origin(drop) for drop in larger if drop.is_origin]
        body = self._cut(self._table(rows), self._room(REPAIRS))
        lines = self._section("There is a solution:", body) if rows else []
        for drop in (drop for drop in larger if not drop.is_origin):
            fewest = ", the fewest that will do" if drop.is_smallest else ""
            title = f"There is a solution without these {len(drop.constraints)}{fewest}:"
            lines += self._section(title, self._fitted(drop.constraints, [], self._room(DROPPED)))
        return lines

    def notes(self) -> list[str]:
        lines = [line for note in self.report.notes for line in self._wrapped(f"Note: {note}")]
        return lines and ["", *lines]

    def _section(self, title: str, body: list[str]) -> list[str]:
        self._length += len(body) + 2
        return ["", title, *body]

    def _room(self, room: Room) -> int:
        return max(room.least, min(room.most, room.until - self._length))

    def _places(self, conflict: Conflict) -> set[Place | None]:
        return {self.report.names.constraints[group].place for group in conflict.constraints}

    def _stated(self, group: int) -> Row:
        name = self.report.names.constraints[group]
        return _location(name.place), name.statement

    def _declared(self, domains: list[DomainName]) -> list[Row]:
        texts = domain_texts(domains, inf if self.is_full else NAMED)
        return [(place.location, text) for place, text in texts]

    def _single(self, group: int) -> Row:
        name = self.report.names.constraints[group]
        return _location(name.place), f"without {replace(name, data={}).statement}"

    def _origin(self, drop: Drop) -> Row:
        name = self.report.names.constraints[drop.constraints[0]]
        return _location(name.place), f"without all {len(drop.constraints)} of {_heading(name)}"

    def _fitted(self, groups: list[int], domains: list[DomainName], room: int) -> list[str]:
        """By source line, with as many instances of each as there is room for."""
        sites = defaultdict(list)
        for name in map(self.report.names.constraints.__getitem__, groups):
            sites[name.via, name.place, name.text].append(name)
        starts = dict.fromkeys(domain.place for domain in domains)
        declared = [
            (_position(place), self._declared([d for d in domains if d.place == place]))
            for place in starts
        ]
        for most in [len(groups)] if self.is_full else range(INSTANCES, -1, -1):
            blocks = declared + [
                (_position(via[0] if via else place), _site(names, most))
                for (via, place, _), names in sites.items()
            ]
            blocks.sort(key=lambda block: block[0])
            rows = [row for _, block in blocks for row in block]
            # Sites share the rows of their calls and `let`s.
            lines = self._table([r for n, r in enumerate(rows) if not r[0] or r not in rows[:n]])
            if len(lines) <= room:
                break
        return self._cut(lines, room)

    def _table(self, rows: list[Row]) -> list[str]:
        width = max((len(location) for location, _ in rows), default=0)
        starts = [f"  {location:<{width}}  " if width else "  " for location, _ in rows]
        pairs = zip(starts, rows, strict=True)
        return [line for start, (_, text) in pairs for line in self._wrapped(text, start)]

    def _step(self, number: int) -> list[str]:
        most = inf if self.is_full else NAMED
        lines = step_lines(self.report.steps, number, self.report.names, most)
        if not self.is_full and len(lines) > STEP:
            indent = " " * lines[0].index("By")
            lines[STEP - 3 : -2] = [f"{indent}and  {len(lines) - STEP + 1} more ({FULL})"]
        return [piece for line in lines for piece in self._wrapped(line)]

    def _cut(self, lines: list[str], room: int) -> list[str]:
        if self.is_full or len(lines) <= room:
            return lines
        return [*lines[: room - 1], f"  ... and {len(lines) - room + 1} more lines ({FULL})"]

    def _wrapped(self, text: str, start: str = "") -> list[str]:
        """On at most two lines. If that is too few, the middle is left out."""
        indent = " " * (len(text) - len(text.lstrip()) + 6)
        width = max(WIDTH - len(start), WIDTH // 2)
        lines = (
            [text]
            if self.is_full
            else wrap(text, width, subsequent_indent=indent, break_on_hyphens=False)
        )
        if len(lines) > 2:
            tail = text[len(indent) + 4 - width :]
            lines[1:] = [f"{indent}... {tail.partition(' ')[2] or tail}"]
        return [(" " * len(start) if n else start) + line for n, line in enumerate(lines)]


def _site(names: list[ConstraintName], most: int) -> list[Row]:
    """Its text, and then its instances: on at most `most` lines."""
    first = names[0]
    rows = [(place.location, "  " * depth + place.text) for depth, place in enumerate(first.via)]
    is_shared = len({name.name for name in names}) == 1
    heading = _heading(first if is_shared else replace(first, name=""))
    count = f" ({len(names)} of them)" if not most and len(names) > 1 else ""
    rows.append((_location(first.place), "  " * len(first.via) + heading + count))
    shown = names if len(names) <= most else names[: max(most - 1, 0)]
    lines = [_instance(name, is_shared) for name in shown]
    if most and (rest := names[len(shown) :]):
        lines.append(f"{'and ' * bool(shown)}{len(rest)} with {_loops(rest)}")
    return rows + [("", f"    {line}") for line in lines if line]


def _instance(name: ConstraintName, is_named: bool) -> str:
    """What it adds to the text of its site."""
    label = f'"{name.name}"' if name.name and not is_named else ""
    worked, plain = name.worked, name.instance or name.text
    if name.text.endswith(plain) and not worked.startswith(f"{plain} = "):
        worked = worked.removeprefix(plain).removeprefix(", ")
    start = " ".join(filter(None, [name.loops and f"with {name.loops}", label]))
    return ": ".join(filter(None, [start, worked]))


def _loops(names: list[ConstraintName]) -> str:
    """As in `i = 1, 2` or `(i, j) = (1, 2), (1, 3)`."""
    rows = [list(names[0].indices), *(list(name.indices.values()) for name in names)]
    heading, *values = (row[0] if len(row) == 1 else f"({', '.join(row)})" for row in rows)
    return f"{heading} = {', '.join(values)}"


def _heading(name: ConstraintName) -> str:
    label = f'"{name.name}": ' if name.name else ""
    return label + name.text + " (trusted)" * name.is_trusted


def _location(place: Place | None) -> str:
    return place.location if place else ""


def _position(place: Place | None) -> tuple[str, int]:
    return (place.file, place.start) if place else ("", 0)
