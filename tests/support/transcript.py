"""Reads what a FlatZinc solver prints, strictly."""

import re
from dataclasses import dataclass, field

SEPARATOR = "----------"
COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="
_STATISTIC = re.compile(r"%%%mzn-stat: (\w+)=(.+)")
_ASSIGNMENT = re.compile(r"(\w+) = (?:array\dd\(.*\[(.*)\]\)|(\S+));")


@dataclass
class Transcript:
    solutions: list[dict] = field(default_factory=list)
    verdict: str | None = None
    statistics: dict[str, float] = field(default_factory=dict)


def parse_output(text):
    """Fails on a stray line, a solution after the verdict, or half a solution."""
    assert not text or text.endswith("\n"), text[-200:]
    transcript, solution = Transcript(), {}
    for line in text.splitlines():
        if match := _STATISTIC.fullmatch(line):
            transcript.statistics[match[1]] = _number(match[2])
        elif line and not line.startswith("%"):
            assert transcript.verdict is None, line
            if line in (COMPLETE, UNSATISFIABLE, UNKNOWN):
                transcript.verdict = line
            elif line == SEPARATOR:
                transcript.solutions.append(solution)
                solution = {}
            else:
                name, value = _assignment(line)
                assert name not in solution, line
                solution[name] = value
    assert not solution, solution
    return transcript


def _assignment(line):
    match = _ASSIGNMENT.fullmatch(line)
    assert match, line
    if match[3]:
        return match[1], _scalar(match[3])
    return match[1], [_scalar(item.strip()) for item in match[2].split(",") if item]


def _scalar(text):
    if text.startswith("{"):
        return {int(element) for element in text[1:-1].split(",") if element}
    return text == "true" if text in ("true", "false") else int(text)


def _number(text):
    return int(text) if re.fullmatch(r"-?\d+", text) else float(text)
