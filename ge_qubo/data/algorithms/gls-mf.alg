# Genetic local search.
# Source: Merz and Freisleben 1999, as the survey of Wang and Hao describes it.
# Departs: it restarts after 30 generations without a new best, and does not watch the mean distance.
# Also departs: a child that beats the worst member may enter before it is searched, too.
MEMETIC(LS(BI), UNIFORM-X, size=40, brood=20, quality=1, stagnation=30, mutation=0.333)
