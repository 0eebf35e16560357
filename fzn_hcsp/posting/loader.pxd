from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.posting.proof_logger cimport ProofLogger
from fzn_hcsp.posting.variables cimport Variables

cdef Variables load(FlatModel model, Engine engine, object settings)
cdef Variables load_plainly(
    FlatModel model, Engine engine, object settings, ProofLogger proof_logger
)
