"""Design heuristics for QUBO, Max-Cut and Ising problems, read them, and solve with them."""
