"""The Python calls that users make."""
