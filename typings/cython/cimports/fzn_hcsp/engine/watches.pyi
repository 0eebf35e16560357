from fzn_hcsp.engine.watches import redraw as redraw
