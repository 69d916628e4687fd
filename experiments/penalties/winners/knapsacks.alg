CSA(hot=0.0452, cold=0.0147, length=0.00401, adapt=0.0499, tolerance=5.42, price=0.887,
    pairs=0.4)
