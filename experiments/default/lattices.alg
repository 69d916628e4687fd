SA(CONTRACT(SA(CLUSTER,
               hot=0.207, cold=0.0123, schedule=geometric, length=522, replicas=64,
               local=1.59),
            parents=14, mode=merge),
   hot=0.346, cold=0.0219, schedule=linear, length=0.0665, replicas=64, local=0)
