"""Heuristic components, the notation that combines them, and one run of an algorithm."""
