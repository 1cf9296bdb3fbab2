"""Built-in examples, each generated from a seed."""
