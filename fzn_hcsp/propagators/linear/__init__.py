"""Sums and their special cases, and the other terms that can be learned.

Start at `inequality`. Sums that an alldifferent tightens start at `distinct_sum`.
"""
