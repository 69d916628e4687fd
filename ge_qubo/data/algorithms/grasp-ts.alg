# GRASP with tabu search.
# Source: Wang, Lü, Glover and Hao 2013, as the survey of Wang and Hao describes it.
# Departs: a candidate is drawn evenly from the list. The list's length is our choice.
GRASP(ZERO(alpha=0.05), STS(tenure=n/100 + rand(10), stagnation=5*n), m=inf)
