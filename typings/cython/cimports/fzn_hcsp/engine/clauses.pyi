from fzn_hcsp.engine.clauses import Clauses as Clauses
