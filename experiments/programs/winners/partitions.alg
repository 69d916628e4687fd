ILS(WEIGHTING(samples=6, rows=1, tenure=1, spread=2, noise=0.0227, flat=0.21,
              decay=0.000195, damping=0.351, urgency=0.59, balance=0.035, pressure=0.12,
              growth=0, insistence=1.74, tries=2, chain=5, long=184, learning=0.113,
              stagnation=7.13*n, memory=0.16),
    SHAKE(strength=0.0146),
    origin=best, rounds=5)
