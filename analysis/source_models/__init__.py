"""Forward models of correlations for trial layouts of sources (Brzak et al. 2009, section 3.2)."""
