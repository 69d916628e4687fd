"""Instances composed from independent choices, to cover what no single family does."""
