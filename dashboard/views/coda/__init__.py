"""The Coda-Q tab: one view, and a module for each of its steps."""
