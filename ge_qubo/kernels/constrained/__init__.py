"""Searches whose moves keep constraints. They minimise a cost, and have no walker."""
