# Multistart tabu search from random solutions.
# Source: Palubeckis 2004, as the survey of Wang and Hao (3.2) describes it.
# Departs: tabu search is that of `its`.
STS(tenure=min(20, n/4), stagnation=inf, iterations=10000)
