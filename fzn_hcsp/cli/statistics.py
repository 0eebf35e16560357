"""The statistics block of MiniZinc's output protocol."""

import sys


def render_statistics(figures: dict[str, int | float]) -> bytes:
    lines = [f"%%%mzn-stat: {name}={_decimal(name, value)}\n" for name, value in figures.items()]
    return "".join([*lines, "%%%mzn-stat-end\n"]).encode()


def _decimal(name: str, value: int | float) -> str:
    is_measured = isinstance(value, float) and not name.startswith("objective")
    return f"{value:.3f}" if is_measured else str(value)


def peak_megabytes() -> float:
    # On Linux `getrusage` would count the peak of the parent, MiniZinc, as ours.
    try:
        with open("/proc/self/status", "rb") as status:
            for line in status:
                if line.startswith(b"VmHWM:"):
                    return int(line.split()[1]) / 2**10
    except OSError:
        pass
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
