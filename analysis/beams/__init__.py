"""Double beamforming between two arrays (Nakata et al. 2016, Li et al. 2020).

A slowness vector is east and north in s/km, and points the way that the wave travels.
"""
