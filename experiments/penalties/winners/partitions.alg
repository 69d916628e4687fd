ILS(CSA(hot=0.0754, cold=0.0524, length=263, adapt=0.103, tolerance=4.1, price=0.482,
        pairs=0.55),
    SHAKE(strength=0.0221),
    origin=best, rounds=5)
