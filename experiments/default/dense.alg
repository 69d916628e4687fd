PA(hot=0.1461, cold=0.112*hot, schedule=linear, length=572, replicas=4096, local=0,
   pressure=0.259)
