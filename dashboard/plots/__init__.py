"""Plots that are drawn once and then fed new data in place."""
