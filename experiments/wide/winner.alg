PA(hot=0.181, cold=0.0112, schedule=geometric, length=597, replicas=4096, local=0,
   pressure=0.486)
