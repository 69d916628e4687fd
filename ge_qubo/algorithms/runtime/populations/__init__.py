"""Sets of solutions that templates keep."""
