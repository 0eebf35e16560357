"""Domains, the trail, signed clauses and the propagation loop.

Start at `types.pxd` for the records, `propagator` for the contract, and `engine` for the loop.
"""
