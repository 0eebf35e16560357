"""The propagators, by family, each with its explanations.

Start at `engine.propagator` for the contract, then `linear.parity` for a short example.
`budgeting` is for those that only add strength, and `lifting` weakens the premises of a sum.
"""
