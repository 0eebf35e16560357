"""One problem on several processes or machines.

Start at `roles`, then `processes.team`.
"""
