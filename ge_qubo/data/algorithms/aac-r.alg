# Path relinking over iterated tabu search: the winner of de Souza and Ritt 2018.
# Source: their Algorithms 1 and 2, and Table 3.
# Departs: the inner search returns after 5 rounds. Without a stop it would never return, and
# nothing would be recombined. The best point of a path counts even if it is worse than its start.
# ILS searches once before its first perturbation, and the tenure's random part is from 1, not 0.
RER(BI,
    ILS(STS(tenure=n/310 + rand(25), stagnation=22*n, iterations=n),
        LEAST-LOSS(GAMMAM(g=10), b=8),
        rounds=5),
    e=16, gamma=0.2405)
