"""`-p N`: different searches of one problem, in processes that share what they find.

Start at `team`.
"""
