# The rank-two relaxation, with local search.
# Source: Burer, Monteiro and Zhang 2002.
# Departs: angles are aligned one at a time for a set number of sweeps, not by gradient descent,
# and k-opt takes the place of a local search over 1-flips and 2-flips.
RANK2(KOPT(depth=100), sweeps=10, noise=0.2, stagnation=10)
