"""What an explanation says, as text, JSON or a page.

Start at `report`, then `text`.
"""
