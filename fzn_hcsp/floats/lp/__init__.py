"""The LP of a model with continuous variables, and the checks on what it says.

Start at `relaxation`, then `certificates`.
"""
