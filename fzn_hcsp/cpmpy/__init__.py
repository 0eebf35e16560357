"""The solver "hcsp" of CPMpy, which importing this package registers.

Start at `interface`, then `translator`.
"""

__all__ = ["CPM_hcsp"]

import re

try:
    import cpmpy
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "fzn_hcsp.cpmpy needs CPMpy: install hcsp-py with its extra `cpmpy`", name=error.name
    ) from error
# In 1.0, NoOverlap meant something else for a task of no duration.
if list(map(int, re.findall(r"\d+", cpmpy.__version__))) < [1, 1, 1]:
    raise ImportError(f"fzn_hcsp.cpmpy needs CPMpy 1.1.1 or later, not {cpmpy.__version__}")

from fzn_hcsp.cpmpy.interface import NAME, CPM_hcsp

# CPMpy has no hook for a solver from another package.
_other_solvers = cpmpy.SolverLookup.base_solvers
cpmpy.SolverLookup.base_solvers = classmethod(lambda _: [*_other_solvers(), (NAME, CPM_hcsp)])
