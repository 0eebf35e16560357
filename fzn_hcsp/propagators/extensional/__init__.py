"""Constraints that list their cases: table and element.

Start at `element`.
"""
