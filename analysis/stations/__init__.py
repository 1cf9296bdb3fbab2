"""Faults of single stations: clock errors, reversed polarity and dead channels."""
