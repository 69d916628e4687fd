# Races the three parts against each other, and joins them. `python -m experiments.default` gives it
# all their training instances, so that each of their branches runs.
start_from: [final-sparse.alg, final-dense.alg, final-penalised.alg]
search: {niches: 3, library: false, population: 3, elites: 2}
runs: 450
seed: 1
