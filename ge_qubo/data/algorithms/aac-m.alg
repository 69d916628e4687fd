# Path relinking over randomised tabu search: the specialist of de Souza and Ritt 2018 for Max-Cut.
# Source: the paper gives no parameters. These are from its authors' program, souzamarcelo/hhmc,
# whose RTS chooses from a window, where the paper's takes the best flip.
# Departs: a random flip of the window is the first from a random place, and a tabu flip may
# aspire from outside it. The best point of a path counts even if it is worse than its start.
RER(SI,
    RTS(tenure=n/446 + rand(30), stagnation=95*n, iterations=10000, p=0.187, rule=window),
    e=5, gamma=0.3003)
