"""Random MiniZinc models under random options, against enumeration: docs/internals/campaign.md."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "minizinc"))  # the globals' meanings
