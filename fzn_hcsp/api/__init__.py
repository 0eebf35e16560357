"""What `import fzn_hcsp` offers; use it through that name.

Start at `model`, then `solver`.
"""

from collections.abc import Callable
from typing import Any

from fzn_hcsp.api.expressions import Expression


def _elementwise(function: Callable[[Any, Any], object], left: object, right: object) -> Any:
    from fzn_hcsp.api.arrays import elementwise  # late, since it brings NumPy

    return elementwise(function, left, right)


Expression._elementwise = _elementwise
