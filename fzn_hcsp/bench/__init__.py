"""Private. Benchmark runs of MiniZinc solvers, and their reports."""
