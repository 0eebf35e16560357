"""Private. Conflict analysis, and the care of what it learns."""
