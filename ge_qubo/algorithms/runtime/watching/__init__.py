"""Measuring what each component of a run spends."""
