"""A plan to a file, and back."""
