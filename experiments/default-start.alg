# The start of experiments/default.yaml. Its structure and its first two branches were set by hand,
# after trials. The other three were tuned by a campaign of 4,500 runs on much the same instances.
IF(field < 1.5,
   IF(spread < 15,
      IF(degree < 70,
         IF(hubs < 0.1,
            # Lattices
            MEMETIC(SA(hot=0.2, cold=0.06, length=800, replicas=64, local=1),
                    CONTRACT(SA(CLUSTER, hot=0.35, cold=0.11, schedule=geometric, length=100,
                                replicas=64),
                             parents=6),
                    size=64, brood=16),
            # Sparse
            MEMETIC(SA(hot=0.27, cold=0.08, length=2500, replicas=64, local=1),
                    CONTRACT(SA(CLUSTER, hot=0.35, cold=0.11, schedule=geometric, length=100,
                                replicas=64),
                             parents=9),
                    size=24, brood=8)),
         # Dense
         MEMETIC(SA(hot=0.179, cold=0.00564, length=0.02), UNIFORM-X,
                 size=8, quality=0.635, mutation=0.319)),
      # A few couplings dwarf the rest
      MEMETIC(SA(hot=0.185, cold=0.02, length=0.02, replicas=64, local=1),
              CONTRACT(TS2(tenure=n/100 + rand(37), mode=union, pairs=best, p=0.0156), parents=16),
              size=55, brood=32)),
   # Penalties
   SEQ(SA(hot=0.0924, cold=0.02, schedule=geometric, length=0.5),
       STS(tenure=n/472 + rand(8), stagnation=20.7*n)))
