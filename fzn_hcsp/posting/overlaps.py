import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.native import vector


def post_overlaps(engine: Engine, groups: vector[vector[View]], mode: str) -> cython.int:
    return 0
