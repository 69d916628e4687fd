"""Random binary programs with declared linear rows, each built round a planted solution."""
