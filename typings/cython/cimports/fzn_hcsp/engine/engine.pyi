from fzn_hcsp.engine.engine import Engine as Engine
