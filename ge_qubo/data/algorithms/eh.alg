# An evolutionary heuristic whose crossover fixes what the parents share.
# Source: Lodi, Allemand and Liebling 1999, as the survey of Wang and Hao (4) describes it. The
# population's size and the restart after 80 children in vain are as MQLib reports them.
# Departs: presolve stands for its preprocessing, and nothing more is fixed for a child. A child
# descends by best flips, and is then searched with all variables free. The phases of that search
# go some flips past their last gain: the source's do not, which is span=0, but a bare descent
# leaves most of the time to breeding. Parents are drawn evenly. All is forgotten after 500
# children, not after three restarts in vain.
ILS(MEMETIC(OSCILLATE(span=7, k=0, stagnation=n/2), FIX-X(BI),
            size=60, quality=1, stagnation=80, mutation=0.5, rounds=500),
    RANDOM(GAMMAM(g=2)))
