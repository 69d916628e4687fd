"""Declared programs: the campaigns behind the branch of `default` for them, and the benchmark."""
