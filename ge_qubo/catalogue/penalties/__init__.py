"""Random constrained problems, written as bare QUBOs with penalties.

Each has a feasible solution, whose value is its cost in the original problem. At `strength` 1 the
penalty is provably large enough that every optimum is feasible.
"""
