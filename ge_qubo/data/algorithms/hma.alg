# A hybrid of tabu search and a population that values distance.
# Source: Lü, Glover and Hao 2010, as the survey of Wang and Hao describes it.
# Departs: every child comes from uniform crossover, none from relinking, and distance is Hamming's.
# Also departs: a child that beats the worst member may enter before it is searched, too.
MEMETIC(STS(tenure=n/150 + rand(10), stagnation=5*n), UNIFORM-X, size=20, quality=0.6, stagnation=1e9)
