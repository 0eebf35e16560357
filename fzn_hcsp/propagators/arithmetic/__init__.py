"""Products, quotients, powers and maxima.

Start at `maximum`.
"""
