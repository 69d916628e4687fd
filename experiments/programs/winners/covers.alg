WEIGHTING(samples=89, rows=1, tenure=2, spread=2, noise=0.0266, flat=0.66, decay=0,
          damping=4.23, urgency=0.78, balance=1.14, pressure=0.012, growth=0,
          insistence=0, tries=0, chain=8, long=366, learning=0.137, stagnation=inf,
          memory=1)
