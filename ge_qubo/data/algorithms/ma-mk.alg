# A memetic algorithm over randomised k-opt.
# Source: Merz and Katayama 2004, as the survey of Wang and Hao (5.2) describes it.
# Departs: the first population is random, not greedy. A path by random gaining flips stands for
# their variation operator, which also flips variables that the parents share.
# Also departs: a child that beats the worst member may enter before it is searched, too.
MEMETIC(KOPT(depth=50), PATH(SI, gamma=0.4), size=40, brood=20, quality=1, stagnation=30, mutation=0.333)
