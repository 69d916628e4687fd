"""Keeping and recombining sets of solutions."""
