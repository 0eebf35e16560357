"""Runs SMT-LIB scripts.

Start at `script`.
"""
