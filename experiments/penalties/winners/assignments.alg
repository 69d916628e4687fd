GRASP(FEASIBLE,
      CTS(tenure=3.28, stagnation=45, adapt=0.138, tolerance=2.47, price=0.286,
          pairs=0.6),
      m=125)
