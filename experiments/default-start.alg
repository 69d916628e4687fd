# Written by hand, after trials on training instances, as the start of experiments/default.yaml.
IF(degree < 70,
   SA(CONTRACT(SA(CLUSTER, hot=0.35, cold=0.04, length=300, replicas=64, local=0), parents=16),
      hot=0.27, cold=0.04, length=0.85, replicas=64, local=1),
   SEQ(SA(hot=0.19, cold=0.02, length=0.1), STS(tenure=n/300 + rand(25), stagnation=1*n)))
