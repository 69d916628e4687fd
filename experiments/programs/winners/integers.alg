ILS(WEIGHTING(samples=90, rows=6, tenure=6, spread=3, noise=0.0186, flat=0.12,
              decay=0.000528, damping=0, urgency=0.36, balance=961, pressure=0.425,
              growth=0.00256, insistence=0, tries=0, chain=8, long=3797, learning=0.366,
              stagnation=6.46*n, persistence=0, memory=0.93),
    SHAKE(strength=0.00423),
    origin=best, rounds=5)
