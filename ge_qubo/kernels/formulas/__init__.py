"""Formulas as kernels evaluate them. Only `interpreter.py` needs numba."""
