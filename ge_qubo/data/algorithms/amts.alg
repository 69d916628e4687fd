# Adaptive memory tabu search: strategic oscillation around critical events.
# Source: Glover, Kochenberger and Alidaee 1998, as the survey of Wang and Hao (3.2) describes it.
# The span, its schedule, k and the three recent solutions are as MQLib reports them.
# Departs: it starts, and starts again, from a random solution, not from zeros. The frequency
# penalty goes by a share of the critical solutions, not by their count, and its weight is ours.
OSCILLATE(span=7, k=3, recent=3, recency=1, frequency=1, stagnation=20*n)
