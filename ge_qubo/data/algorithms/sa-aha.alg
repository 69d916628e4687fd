# Simulated annealing that stops when ten temperatures in a row accept nothing.
# Source: Alkhamis, Hasan and Ahmed 1998, as the survey of Wang and Hao (3.1) describes it. The
# 0.3 n trials, and an end at 0.007 of the first temperature, are as MQLib reports them.
# Departs: the first temperature follows the instance's scale, and cooling is geometric, not by
# the spread of the gains. A flip that changes no score does not count as accepted. It restarts.
SA-FREEZE(hot=2, cold=0.014, length=300, trials=0.3*n, patience=10)
