"""The Open tab: the catalog, and the files that a visitor drops on the page."""
