ILS(SEQ(SA(hot=0.221, cold=0.0271, schedule=linear, length=0.0533, replicas=1, local=0),
        STS(tenure=n/167 + rand(41), stagnation=1.41*n, iterations=inf)),
    DIVERSITY(GAMMAM(g=178), beta=0.845, lambda=1.98),
    origin=latest, rounds=5)
