from fzn_hcsp.propagators.alldifferent_graph import ValueGraph as ValueGraph
