# Iterated tabu search.
# Source: Palubeckis 2006, as Delazeri 2023 (2.2.2) describes it.
# Departs: tabu search has aspiration, in place of a local search at each new record. A run makes
# 10000 moves at every size; the source makes up to 15000 beyond 3000 variables.
ILS(STS(tenure=min(20, n/4), stagnation=inf, iterations=10000),
    LEAST-LOSS(UNIFORM(d1=10, d2=10), b=5))
