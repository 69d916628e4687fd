# Simulated annealing with reannealing.
# Source: Katayama and Narihisa 2001, as the survey of Wang and Hao describes it.
# Departs: temperatures follow the instance's scale, not n. An anneal has a set length instead of
# ending when nothing improves, and sweeps go in index order.
SEQ(SA(hot=0.4, cold=0.02, schedule=geometric, length=300),
    SA(hot=0.32, cold=0.02, schedule=geometric, length=300))
