GRASP(FEASIBLE,
      CTS(tenure=0.303, stagnation=9.52, adapt=0.122, tolerance=1.03, price=0.37,
          pairs=0.37),
      m=125)
