# For now the same as aac-r.
RER(BI,
    ILS(STS(tenure=n/310 + rand(25), stagnation=22*n, iterations=n),
        LEAST-LOSS(GAMMAM(g=10), b=8),
        rounds=5),
    e=16, gamma=0.2405)
