"""From MiniZinc files to a problem, and the names that its parts have in them.

Start at `sites` and `rewriter`, then `mapping`. `model` compiles, and `citations` words the result.
"""
