"""Measuring and mapping coda-Q (Soergel et al. 2020). A trace here is one side of one correlation."""
