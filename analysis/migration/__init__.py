"""Locating noise sources by migrating correlations (Brzak et al. 2009)."""
