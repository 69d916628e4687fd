ILS(WEIGHTING(samples=31, rows=1, tenure=1, spread=4, noise=0, flat=0.04,
              decay=3.62e-05, damping=0, urgency=0.86, balance=0.0966, pressure=0.0204,
              growth=0.000126, insistence=0.12, tries=0, chain=8, long=215,
              learning=0.619, stagnation=130*n, memory=0.04),
    SHAKE(strength=0.266),
    origin=best, rounds=5)
