ILS(CSA(hot=0.0695, cold=0.0156, length=91, adapt=0.00625, tolerance=4.13, price=0.369,
        pairs=0.67),
    SHAKE(strength=0.564),
    origin=latest, rounds=5)
