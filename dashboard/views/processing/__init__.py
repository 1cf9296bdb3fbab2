"""The Processing tab."""
