"""The inference rules R2 to R9 of Veksler and Strichman.

Start at `linear`. `Inference.combine`, in `learning.inference`, picks the rule.
"""
