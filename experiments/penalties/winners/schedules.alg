ILS(STS(tenure=3 + rand(n/161), stagnation=8.17*n, iterations=inf),
    RANDOM(EXPONENTIAL(d1=2, d2=4)),
    origin=latest, rounds=5)
