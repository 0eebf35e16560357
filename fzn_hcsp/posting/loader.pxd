from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.model.model cimport Model
from fzn_hcsp.posting.variables cimport Variables

cdef Variables load(Model model, Engine engine, object settings)
