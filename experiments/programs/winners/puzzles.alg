WEIGHTING(samples=7, rows=1, tenure=3, spread=1, noise=0, flat=0.4, decay=0.00487,
          damping=2.75, urgency=0.68, balance=0.305, pressure=20, growth=0.00544,
          insistence=0.0302, tries=2, chain=3, long=30, learning=0.611, stagnation=1,
          persistence=0.5, memory=1)
