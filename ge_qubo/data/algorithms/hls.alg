# Hybrid search: descent by 1 to r flips, then tabu destruction and construction.
# Source: Liu, Wilkins and Alidaee 2006, as the survey of Wang and Hao (3.2) describes it.
# Departs: destruction (the least loss) and construction (the most gain) are one rule, the best
# allowed flip. The tabu list is emptied at each new best. The survey does not state the source's
# theorem, so the pruning is ours, as are the numbers and the restarts.
HTS(R-FLIP(r=3), tenure=n/100 + rand(10), stagnation=20*n)
