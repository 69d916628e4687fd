# Multistart tabu search from the majority of an elite set.
# Source: Palubeckis 2004, as the survey of Wang and Hao (3.2) describes it.
# Departs: tabu search is that of `its`. The elite are the results of whole searches, not the best
# points within one, and their number is our choice. A vote that repeats gives a random start.
# The survey rounds at a half, as here; MQLib reads the source as drawing by lot, which is p=1.
GRASP(MAJORITY(e=10, p=0), STS(tenure=min(20, n/4), stagnation=inf, iterations=10000), m=inf)
