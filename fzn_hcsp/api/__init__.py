"""What `import fzn_hcsp` offers; use it through that name.

Start at `model`, then `solver`.
"""

from collections.abc import Callable
from typing import Any

from fzn_hcsp.api.expressions import Expression
from fzn_hcsp.api.floats import operate
from fzn_hcsp.api.model import Model


def _elementwise(function: Callable[[Any, Any], object], left: object, right: object) -> Any:
    from fzn_hcsp.api.arrays import elementwise  # late, since it brings NumPy

    return elementwise(function, left, right)


def _exported(model: Model, is_portable: bool) -> str:
    from fzn_hcsp.api.export import exported  # it is built on `Model`

    return exported(model, is_portable)


Expression._elementwise = _elementwise
Expression._with_floats = operate
Model._exported = _exported
