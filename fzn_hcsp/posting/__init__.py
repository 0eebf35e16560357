"""Private. From a model to variables, clauses and propagators."""
