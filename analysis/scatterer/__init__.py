"""Locating, sizing and confirming a scatterer (Ma et al. 2013).

Spectra follow NumPy's sign, so an outgoing wave is a Hankel function of the second kind.
"""
