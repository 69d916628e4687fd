"""One module for each format, or for each family of formats that share a syntax."""
