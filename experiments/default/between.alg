IF(sweeps < 20,
   SEQ(SA(hot=0.338, cold=0.0615, schedule=linear, length=512, replicas=64, local=1.37),
       STS(tenure=n/217 + rand(7), stagnation=18.4*n, iterations=inf)),
   SA(CONTRACT(SA(CLUSTER,
                  hot=0.241, cold=0.0326, schedule=linear, length=1508, replicas=64,
                  local=1.97),
               parents=55, mode=fix),
      hot=0.526, cold=0.00752, schedule=linear, length=1, replicas=64, local=1.53))
