"""What `hcsp bench`, `hcsp cnf` and `hcsp smt` do.

Start at the command's module in `cli.commands`.
"""
