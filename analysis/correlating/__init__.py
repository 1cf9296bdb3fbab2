"""From continuous records to correlations: windows, recipes and stacks, on plain arrays."""
