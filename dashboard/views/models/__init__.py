"""The Source models tab."""
