EXACT(BLS(STS(tenure=8, stagnation=10*n, iterations=inf)))
