"""Large-neighbourhood search.

Start at `adaptive_search`.
"""
