"""Annealing's sweeps over one solution or many replicas, and the schedules that time them."""
