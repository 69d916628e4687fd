"""Friedman racing. It knows candidates as texts and their costs, and nothing of QUBO."""
