"""Continuous records on disk: finding them, reading them, and correlating them with Dask."""
