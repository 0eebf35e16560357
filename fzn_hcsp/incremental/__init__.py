"""Query after query about a growing model, with goals in order, in this process or another.

Start at `query`, then `solver`.
"""
