# Global equilibrium search.
# Source: Shylo and Shylo 2011, as the survey of Wang and Hao describes it.
# Departs: frequencies come from the 20 best solutions, not from all, and tabu search is not kept
# away from a reference set. The numbers are our choice.
GES(STS(tenure=min(20, n/4) + rand(10), stagnation=2*n), stages=10, sharpness=4, size=20)
