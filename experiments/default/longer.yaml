# Larger dense instances at seconds a run. Runs are too dear here to begin from nothing.
train:
  - {path: p5000.1, work: 2e9}
  - {path: p7000.1, work: 3e9}
  - {path: "palubeckis:n=6000,density=100,seed=31", work: 2e9}
  - {path: "palubeckis:n=7000,density=80,seed=32", work: 2e9}
  - {path: "palubeckis:n=7000,density=100,seed=33", work: 3e9}
  - {path: "palubeckis:n=8000,density=50,seed=34", work: 3e9}
start_from: [long.alg]
search: {library: false, first_population: 4, crossover: 0.05, mutation: 0.95, mutate: {numbers: 3, choice: 1}}
runs: 560
seed: 1
