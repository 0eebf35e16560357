"""The searches for an optimum, and how they share their time.

Start at `portfolio`, then `branch_and_bound`.
"""
