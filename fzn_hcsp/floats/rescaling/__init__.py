"""Restates a model whose integers determine its floats as an integer model.

Start at `rescaling`, then `forms` and `scaling`.
"""
