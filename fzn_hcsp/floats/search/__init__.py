"""The search of a model with continuous variables.

Start at `mixed`, then `theory` and `splitting`.
"""
