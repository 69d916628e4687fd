# Multistart tabu search whose next start comes from a short search on a perturbed instance.
# Source: Palubeckis 2004, as the survey of Wang and Hao (3.2) describes it. That the noise works
# against the best solution, on a share of 0.4, is as MQLib reports it.
# Departs: tabu search is that of `its`. The noise is on the linear terms, not on the couplings,
# and its strength follows the instance's scale.
ILS(STS(tenure=min(20, n/4), stagnation=inf, iterations=10000),
    NOISING(STS(tenure=min(20, n/4), stagnation=inf, iterations=2000), share=0.4, strength=2),
    origin=best)
