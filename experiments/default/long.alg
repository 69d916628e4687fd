MEMETIC(SA(hot=0.131, cold=0.00821, schedule=linear, length=799, replicas=64,
           local=1.15),
        PATH(SI-PARTIAL-RR(f=41), gamma=0.326, path=delazeri),
        size=26, brood=6, quality=0.424, stagnation=12, mutation=0.368, rounds=5)
