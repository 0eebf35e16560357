"""Helpers for the tests. Only `running` imports the solver."""
