"""From MiniZinc files to a problem, and the names that its parts have in them.

Start at `rewriter`, then `mapping`.
"""
