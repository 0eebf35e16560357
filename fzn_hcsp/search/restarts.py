"""How many conflicts each run between two restarts may have."""

from fzn_hcsp.model.plan import RestartSchedule

ENDLESS = 1 << 62


def run_length(schedule: RestartSchedule, run: int) -> int:
    """Runs count from 1."""
    if schedule.kind == "constant":
        return schedule.scale
    if schedule.kind == "linear":
        return min(schedule.scale * run, ENDLESS)
    if schedule.kind == "luby":
        return min(schedule.scale * _luby(run), ENDLESS)
    if schedule.kind == "geometric":
        try:
            return min(int(schedule.scale * schedule.base ** (run - 1)), ENDLESS)
        except OverflowError:
            return ENDLESS
    return ENDLESS


def _luby(run: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ..."""
    while run & (run + 1):
        run -= (1 << (run.bit_length() - 1)) - 1
    return (run + 1) >> 1
