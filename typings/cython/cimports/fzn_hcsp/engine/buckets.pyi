from fzn_hcsp.engine.buckets import redraw as redraw
