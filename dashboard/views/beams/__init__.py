"""The Beams tab: one view, and a module for each of its steps."""
