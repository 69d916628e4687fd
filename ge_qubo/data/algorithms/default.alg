# Contracted annealing replicas if sparse; annealing and tabu search if dense.
# Source: the winner of experiments/default.yaml, unedited. That campaign started from
# experiments/default-start.alg, which was written by hand.
IF(degree < 76,
   SA(CONTRACT(SA(CLUSTER,
                  hot=0.32, cold=0.0141, schedule=linear, length=60, replicas=64,
                  local=0),
               parents=16, mode=fix),
      hot=0.27, cold=0.00805, schedule=linear, length=0.441, replicas=64, local=1.27),
   SEQ(SA(hot=0.48, cold=0.00881, schedule=linear, length=0.187, replicas=1, local=0),
       STS(tenure=n/418 + rand(51), stagnation=22.1*n, iterations=inf)))
