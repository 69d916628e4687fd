"""Scans of a matrix for the marks that penalties leave in it."""
