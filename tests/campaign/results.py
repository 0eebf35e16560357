"""The file of results, a JSON object a line, and its summary."""

import json
from collections import Counter
from textwrap import fill

from campaign.uses import name_of

FORMAT = 1
MANY_CONFLICTS = 100
TALLIES = {  # of the models that the solver answered rightly
    "with a restart": lambda r: r["restarts"],
    "with a clause-database reduction": lambda r: r["reductions"],
    "with both": lambda r: r["restarts"] and r["reductions"],
    f"with both, and {MANY_CONFLICTS} conflicts or more": lambda r: (
        r["restarts"] and r["reductions"] and r["failures"] >= MANY_CONFLICTS
    ),
    "unsatisfiable": lambda r: not r["solutions"],
    "optimisation": lambda r: r["goal"] in ("minimize", "maximize"),
    "all solutions": lambda r: r["goal"] == "list",
    "with a checked proof": lambda r: r["proved"],
    "two processes, forked": lambda r: r["route"] == "team",
    "two processes, by the command": lambda r: r["route"] == "command",
    "finished under easier settings": lambda r: r["eased"],
}


class Results:
    """The first line names the format and the version of MiniZinc."""

    def __init__(self, path, minizinc_version):
        self.path = path
        heading = {"format": FORMAT, "minizinc": list(minizinc_version)}
        data = path.read_bytes() if path.exists() else b""
        whole = data[: data.rfind(b"\n") + 1]  # a stopped run may leave half a line
        first, *self.records = list(map(json.loads, whole.splitlines())) or [heading]
        if first != heading:
            raise ValueError(f"it is of {first}, and this run of {heading}: choose another folder")
        with path.open("ab") as file:
            file.truncate(len(whole))
        if not whole:
            self._write(heading)

    def add(self, record):
        self.records.append(record)
        self._write(record)

    def _write(self, line):
        with self.path.open("a") as file:
            file.write(json.dumps(line) + "\n")


def summary(records, definitions):
    agreed = [record for record in records if "failures" in record]
    refusals = Counter(record["refused"] for record in records if "refused" in record)
    faults = [record for record in records if "fault" in record]
    counts = {
        "models": len(records),
        "distinct": len({record["digest"] for record in records if "digest" in record}),
        "refused by MiniZinc": refusals.total(),
        "faults": len(faults),
        "agreed with enumeration": len(agreed),
        **{f"  {label}": sum(bool(test(r)) for r in agreed) for label, test in TALLIES.items()},
        "conflicts": sum(record["failures"] for record in agreed),
        "seconds of CPU": round(sum(record.get("seconds", 0) for record in records)),
    }
    uses = Counter(name for record in agreed for name in record["globals"])
    unused = sorted(set(map(name_of, definitions)) - uses.keys())
    lines = [f"{label:42}{count:10}" for label, count in counts.items()]
    lines.append(fill("globals: " + ", ".join(f"{n} {uses[n]}" for n in sorted(uses)), 100))
    lines.append(fill(f"globals that never appeared: {', '.join(unused) or 'none'}", 100))
    lines += [f"refused {count} times: {cause}" for cause, count in refusals.most_common()]
    lines += [f"seed {record['seed']}: {record['fault']}" for record in faults]
    return "\n".join(lines)
