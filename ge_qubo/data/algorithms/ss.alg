# Scatter search: diverse starts, and rounded combinations of a reference set.
# Source: Amini, Alidaee and Kochenberger 1999, as the survey of Wang and Hao (4) describes it.
# Departs: a combination's weights go by rank, since scores have no natural zero, and it is rounded
# at random. The numbers are our choice.
SCATTER(R-FLIP(r=3), VOTE(parents=4, p=1), e=10, starts=40)
