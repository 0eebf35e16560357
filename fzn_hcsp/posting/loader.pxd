from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.model.model cimport Model
from fzn_hcsp.posting.variables cimport Variables
from fzn_hcsp.posting.witness cimport Witness

cdef Variables load(Model model, Engine engine, object settings)
cdef Variables load_plainly(Model model, Engine engine, object settings, Witness witness)
