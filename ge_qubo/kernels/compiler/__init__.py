"""How kernels become machine code, and where that code is kept."""
