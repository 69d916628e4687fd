"""Sweeps of many solutions side by side: in lanes, or on bit planes."""
