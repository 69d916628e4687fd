"""Algorithms side by side on the same instances, seeds and budget: runs, figures and tests."""
