"""Step-wise explanations of why a model has no solution, after Bleukx et al.

Start at `pipeline`.
"""
