"""Spurious phases: which two waves make an arrival, and why they add up (Li et al. 2020).

Distances are in degrees and slownesses in s/degree. Sources are at the surface.
"""
