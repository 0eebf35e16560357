"""Private. The problem as plain data, and what it means."""
