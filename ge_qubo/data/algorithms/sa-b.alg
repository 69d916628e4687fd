# Simulated annealing that cools at every trial, followed by a descent.
# Source: Beasley 1998, as the survey of Wang and Hao (3.1) describes it.
# Departs: temperatures follow the instance's scale, and cooling takes a number of sweeps. The
# source starts at n and multiplies by 0.995, which is cold after 2000 trials at any size. It stops
# once 10 n trials change nothing, where the source makes a set number. It restarts.
SEQ(SA-FREEZE(hot=1, cold=0.005, length=100, trials=1, patience=10*n), LS(FI-RR))
