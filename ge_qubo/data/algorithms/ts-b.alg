# Plain tabu search.
# Source: Beasley 1998, as the survey of Wang and Hao describes it.
# Departs: it starts, and starts again, from a random solution. Aspiration takes the place of a
# local search at each new record, and gains are kept up incrementally.
STS(tenure=min(20, n/4), stagnation=inf, iterations=max(500000, 5000*n)/n)
