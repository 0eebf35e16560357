"""Conflict analysis, and the care of what it learns.

Start at `analysis`. `database` keeps the clauses, and `term_store` the terms.
`inference` applies the `rules` to terms, as far as `budgets` allows.
"""
