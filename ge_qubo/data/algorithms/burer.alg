# The rank-two relaxation, with local search.
# Source: Burer, Monteiro and Zhang 2002.
# Departs: angles are aligned one at a time for a set number of sweeps, not by gradient descent,
# and the local search makes no 2-flips.
RANK2(LS(FI-RR), sweeps=20, noise=0.2, stagnation=10)
