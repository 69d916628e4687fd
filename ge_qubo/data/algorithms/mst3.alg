# Multistart tabu search from randomised greedy constructions.
# Source: Palubeckis 2004, as Delazeri 2023 (2.2.1.2) describes it.
# Departs: tabu search is that of `its`. A variable's worth is what it adds
# with all undecided ones set, which counts its pairs twice and its linear term once.
GRASP(SP(mu=50), STS(tenure=min(20, n/4), stagnation=inf, iterations=10000), m=inf)
