"""Benchmark runs of MiniZinc solvers, and their reports.

Start at `command`, then `runs`.
"""
