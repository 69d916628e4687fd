# Devour, digest and tidy up: a construction, with no search.
# Source: Boros, Hammer and Sun 1989, as the survey of Wang and Hao (2) describes it.
# Departs: the posiform is the bi-form, which Hanafi, Rebai and Vasquez 2013 found best (their
# DDT3). Each of its terms has a conclusion at once. Ties break at random, and it is repeated.
GRA(DDT, m=inf)
