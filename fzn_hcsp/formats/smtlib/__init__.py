"""Reads SMT-LIB.

Start at `syntax`, then `terms`.
"""
