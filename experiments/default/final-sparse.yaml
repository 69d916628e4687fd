# Races the winners of the other campaigns on sparse instances, branch against branch.
train:
  # Between sparse and dense
  - {path: "random:n=15000,degree=120,seed=1", work: 1e7}
  - {path: "random:n=30000,degree=80,weights=pm1,seed=2", work: 3e7}
  - {path: "random:n=10000,degree=200,seed=3", work: 1e7}
  - {path: "random:n=15000,degree=120,seed=1", work: 1e8}
  - {path: "random:n=8000,degree=90,weights=pm1,seed=4", work: 6e7}
  - {path: "random:n=10000,degree=200,seed=3", work: 3e8}
  - {path: "random:n=6000,degree=100,seed=5", work: 4e8}
  - {path: "random:n=2000,degree=150,weights=pm1,seed=6", work: 2e8}
  # Sparse graphs and lattices
  - {path: G15, work: 1e8}
  - {path: G25, work: 1e8}
  - {path: G30, work: 3e8}
  - {path: G35, work: 8e8}
  - {path: G40, work: 5e8}
  - {path: "planar:n=4000,seed=1", work: 5e8}
  - {path: "random:n=12000,degree=7,weights=pm1,seed=6", work: 4e8}
  - {path: "random:n=5000,degree=5,seed=1", work: 6e8}
  - {path: "random:n=8000,degree=2.5,seed=2", work: 3e8}
  - {path: "torus:rows=70,seed=11", work: 1.5e8}
  - {path: "torus:rows=64,seed=12", work: 3e8}
  - {path: "torus:rows=46,seed=3", work: 2e7}
  - {path: "torus:rows=80,columns=100,seed=1", work: 5e8}
  - {path: "torus:rows=100,columns=120,seed=4", work: 4e8}
  - {path: "torus:rows=14,layers=14,seed=5", work: 3e8}
  - {path: "torus:rows=100,seed=6", work: 6e7}
  - {path: "torus:rows=70,weights=gaussian,seed=5", work: 2e8}
  - {path: "torus:rows=12,layers=12,weights=wide,seed=2", work: 2e8}
  - {path: "torus:rows=50,weights=wide,seed=10", work: 2e7}
  - {path: "random:n=3000,degree=8,weights=gaussian,seed=2", work: 4e8}
  - {path: "random:n=2000,degree=14,weights=wide,seed=8", work: 2e8}
  # The same, large for their budgets
  - {path: "planar:n=3000,seed=2", work: 2e7}
  - {path: "random:n=3000,degree=10,weights=pm1,seed=3", work: 2e7}
  - {path: "random:n=100000,degree=6,seed=4", work: 1e7}
  - {path: "random:n=8000,degree=12,seed=7", work: 1e7}
  - {path: "hubs:n=20000,degree=8,weights=pm1,seed=2", work: 1e7}
  - {path: "random:n=4000,degree=6,weights=wide,seed=3", work: 3e7}
  - {path: "random:n=50000,degree=5,weights=wide,seed=5", work: 5e7}
  - {path: "torus:rows=300,seed=7", work: 1e7}
  - {path: "torus:rows=200,seed=18", work: 1e7}
  - {path: "torus:rows=140,seed=19", work: 1e7}
  - {path: "torus:rows=150,seed=8", work: 2e7}
  - {path: "torus:rows=130,seed=14", work: 4e7}
  - {path: "torus:rows=110,seed=15", work: 4.5e7}
  - {path: "torus:rows=120,seed=16", work: 8e7}
  - {path: "torus:rows=90,weights=wide,seed=17", work: 2.5e7}
  - {path: "torus:rows=200,weights=wide,seed=9", work: 1e7}
  # Independent sets, in which no constraint is recognised
  - {path: "independent-set:n=5000,degree=8,seed=4", work: 1e7}
  - {path: "independent-set:n=3000,degree=5,seed=2", work: 2e8}
  - {path: "independent-set:n=2000,degree=15,seed=1", work: 2e8}
  - {path: "independent-set:n=1500,degree=30,seed=3", work: 2e7}
start_from: [broad.alg, short.alg, lattices.alg, between.alg]
search: {niches: 14, library: false, population: 6}
race: {final: 0.6}
runs: 3000
seed: 1
