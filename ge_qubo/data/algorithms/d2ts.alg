# Diversification-driven tabu search.
# Source: Glover, Lü and Hao 2010, as Delazeri 2023 (2.2.3) describes it.
# Departs: flips are counted in perturbations too, not only in tabu search.
ILSE(STS(tenure=n/100 + rand(10), stagnation=20*n),
     DIVERSITY(GAMMAM(g=4), beta=0.3, lambda=1.2),
     r=8)
