"""Comparisons of algorithms, ablation of a winner, and the pages that show them."""
