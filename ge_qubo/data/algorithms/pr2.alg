# Path relinking along random paths, over tabu search.
# Source: Wang, Lü, Glover and Hao 2012, as the survey of Wang and Hao (5.3) describes it.
# Departs: the tenure is the source's for QUBO, on graphs too.
RER(SI, STS(tenure=n/100 + rand(10), stagnation=5*n), e=10, gamma=0.333, path=random)
