"""States a model with continuous variables as columns, rows and atoms.

Start at `translation`, which fills a `system`.
"""
