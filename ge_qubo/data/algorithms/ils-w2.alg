# Iterated local search that takes the lesser of two improving flips.
# Source: Tari, Basseur and Goëffon 2018.
# Departs: the two flips are the next two from a random place. The source tries kicks of 5 to 80
# flips on each instance and reports the best; this has 60. That suits thousands of variables: on
# 500 it undoes most of a descent, and a kick of 10 finds the best solutions sooner.
ILS(LS(WI(k=2)), RANDOM(UNIFORM(d1=60, d2=inf)))
