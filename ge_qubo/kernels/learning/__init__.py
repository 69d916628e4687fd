"""Conflict-driven clause learning, to find a solution that keeps the rows."""
