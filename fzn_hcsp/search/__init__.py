"""Private. Branching, restarts, enumeration and optimisation."""
