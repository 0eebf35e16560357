"""What a global's `post` is given: the engine, and its arguments as views."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.model.arguments import Arguments
from cython.cimports.fzn_hcsp.native import i32, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables


@cython.cclass
class Posting(Arguments):
    variables: Variables
    engine: Engine
    explains_by_obstacles: bool  # how an alldifferent is explained
    may_strengthen: bool  # with reasoning that a proof could not state

    def __init__(self, variables: Variables, explains_by_obstacles: bool) -> None:
        self.model, self.variables, self.engine = variables.model, variables, variables.engine
        self.explains_by_obstacles = explains_by_obstacles

    def view(self, position: i32) -> View:
        return self.variables.view(self.scalar(position))

    def views(self, position: i32) -> vector[View]:
        return self.variables.views(self.array(position))
