# Written by hand, after trials, as the start of experiments/default.yaml.
IF(field < 1.5,
   IF(spread < 15,
      IF(degree < 70,
         # Sparse
         MEMETIC(SA(hot=0.3, cold=0.06, length=0.15, replicas=64, local=1),
                 CONTRACT(SA(CLUSTER, length=100, replicas=64), parents=12), size=48, brood=8),
         # Dense
         MEMETIC(SA(hot=0.15, cold=0.02, length=0.02), UNIFORM-X, size=10, quality=0.8)),
      # A few couplings dwarf the rest
      MEMETIC(SA(hot=0.28, cold=0.02, length=0.02, replicas=64, local=1),
              CONTRACT(STS, parents=8), size=32, brood=16)),
   # Penalties
   SEQ(SA(hot=0.15, cold=0.02, schedule=geometric, length=0.5),
       STS(tenure=n/300 + rand(20), stagnation=50*n)))
