"""Constraints on graphs.

Start at `circuit`.
"""
