ILS(WEIGHTING(samples=17, rows=1, tenure=2, spread=1, noise=0, flat=0.46, decay=0.0014,
              damping=0, urgency=0.07, balance=0.0848, pressure=0.955, growth=0.0642,
              insistence=1.12, tries=0, chain=8, long=595, learning=0.321,
              stagnation=6.41*n, memory=0.49),
    SHAKE(strength=0.00129),
    origin=best, rounds=5)
