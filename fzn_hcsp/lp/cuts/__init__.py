"""Cutting planes, one family a module. Each is derived in integers, from rows and root bounds.

Start with `separator`, the base of them all, and then `rounding`.
"""
