ILS(WEIGHTING(samples=8, rows=1, tenure=2, spread=4, noise=0, flat=0.03, decay=0,
              damping=0.0361, urgency=0.66, balance=1.51, pressure=0.652,
              growth=0.00169, insistence=0, tries=3, chain=10, long=51, learning=0.401,
              stagnation=0.594*n, memory=0.91),
    SHAKE(strength=0.00241),
    origin=best, rounds=5)
