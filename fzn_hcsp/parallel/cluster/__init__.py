"""`--cluster`: a search split among the workers of a Dask scheduler.

Start at `coordinator`, then `worker`.
"""
