# Iterated tabu search: the specialist of de Souza and Ritt 2018 for Palubeckis's instances.
# Source: the paper gives no parameters. These are from its authors' program, souzamarcelo/hhpal.
# Departs: ILS searches once before its first perturbation, and ties break at random.
ILS(STS(tenure=n/100, stagnation=n), LEAST-LOSS(UNIFORM(d1=14, d2=9), b=7))
