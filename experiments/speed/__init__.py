"""How fast the kernels are, and how long a user waits."""
