"""BNF grammars, and the genotypes that map to their sentences. It knows nothing of QUBO."""
