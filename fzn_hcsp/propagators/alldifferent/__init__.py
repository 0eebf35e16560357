"""Alldifferent, in layers of rising cost, and the rules for several that overlap.

Start at `value_elimination`, then `regin`. The overlap rules start at `overlap_rules`.
"""
