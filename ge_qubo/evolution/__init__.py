"""The search for an algorithm: propose candidates, race them, and keep the elites."""
