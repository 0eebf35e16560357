"""Turns a failed allocation in compiled code into MemoryError.

Start at `guard`.
"""
