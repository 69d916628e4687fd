"""Constraint weighting: flips under weights that rise on the rows which stay broken."""
