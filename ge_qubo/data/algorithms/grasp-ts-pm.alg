# GRASP with tabu search and a population: keep part of an elite solution, and rebuild the rest.
# Source: Wang, Lü, Glover and Hao 2013, as the survey of Wang and Hao (3.2) describes it.
# Departs: the population grows from one random start, and is not constructed first. The part that
# is kept is random. Rebuilding may decide a zero before a one, and draws evenly from its list.
# The numbers are our choice.
ILSE(STS(tenure=n/100 + rand(10), stagnation=5*n), REBUILD(GAMMAM(g=1.5), alpha=0.05, level=0), r=10)
