"""Private. Work spread over the workers of a Dask scheduler."""
