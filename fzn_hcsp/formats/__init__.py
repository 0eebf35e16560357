"""Private. Text in, text out."""
