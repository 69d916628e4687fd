"""Grammars and structured grammatical evolution. It knows nothing of QUBO."""
