WEIGHTING(samples=40, rows=6, tenure=6, spread=1, noise=0.00101, flat=0.39, decay=0,
          damping=0.13, urgency=0.99, balance=0.0728, pressure=0.445, growth=0.0165,
          insistence=0, tries=3, chain=20, long=193, learning=0.434, stagnation=inf,
          memory=1)
