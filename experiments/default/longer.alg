MEMETIC(SA(hot=0.131, cold=0.00821, schedule=linear, length=799, replicas=64,
           local=1.15),
        FIX-X(SI-PARTIAL-RR(f=48)),
        size=31, brood=12, quality=0.558, stagnation=3, mutation=0.322, rounds=5)
