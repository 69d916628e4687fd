# Multistart tabu search that rebuilds the unsettled part of the last solution.
# Source: Palubeckis 2004, as Delazeri 2023 (2.2.1) and the survey of Wang and Hao describe it.
# Departs: tabu search is that of `its`. Variables that are not freed keep their values, as the
# survey has it; the thesis sets them to zero.
GRASP(PT2(alpha=0.4, lambda=5000),
      STS(tenure=min(20, n/4), stagnation=inf, iterations=10000),
      m=inf)
