"""From a proof to a short sequence of small steps.

Start at `pipeline`.
"""
