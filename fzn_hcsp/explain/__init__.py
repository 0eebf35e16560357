"""Step-wise explanations of why a model has no solution, after Bleukx et al.

Start at `problem` and `steps` for the data, then `conflicts`, `stepwise` and `repairs`.
`hcsp explain` comes in by `inquiry`.
"""
