"""Searches that flip one variable at a time, and the walker that they move."""
