ILS(WEIGHTING(samples=107, rows=3, tenure=0, spread=23, noise=0.191, flat=0, decay=0,
              damping=0, urgency=0.51, balance=394, pressure=0.111, growth=0,
              insistence=1.17, tries=0, chain=8, long=3858, learning=0.255,
              stagnation=1.64*n, memory=0.69),
    SHAKE(strength=0.0586),
    origin=best, rounds=5)
