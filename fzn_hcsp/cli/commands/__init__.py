"""The subcommands of `hcsp`, one a module.

A module's docstring is its summary. It has `add_arguments(parser)`, and `run(arguments)`, which
returns the exit status. All of them are imported at every start, so they import their tools late.
"""
