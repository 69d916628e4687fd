"""Constrained problems as bare QUBOs: `python -m experiments.penalties`."""
