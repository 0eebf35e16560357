"""Orders on sequences, which mostly break symmetries.

Start at `lex`.
"""
