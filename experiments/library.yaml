# The campaign whose specialists are the shipped library: python -m experiments.library
#
# All instances are generated. Some come from the generators of the families on which
# experiments/families.py reports, but with other sizes, degrees or weights.
train:
  # Dense
  - "palubeckis:n=1200,density=50,seed=1"
  - "palubeckis:n=2500,density=100,seed=2"
  - "glass:n=600,weights=pm1,seed=1"
  - "glass:n=1200,weights=wide,seed=2"
  - {path: "palubeckis:n=2500,density=80,seed=3", work: 3e8}
  - {path: "palubeckis:n=2800,density=100,seed=4", work: 4e8}
  # Sparse
  - "random:n=3000,degree=5,seed=1"
  - "random:n=1500,degree=8,weights=pm1,seed=2"
  - "random:n=1500,degree=40,seed=3"
  - "planar:n=1200,seed=1"
  - "planar:n=2000,weights=pm1,seed=2"
  - "hubs:n=3000,degree=5,seed=1"
  # Lattices
  - "torus:rows=60,seed=1"
  - "torus:rows=12,layers=12,seed=2"
  # Weighted
  - "torus:rows=40,weights=gaussian,seed=3"
  - "torus:rows=12,layers=8,weights=wide,seed=4"
  - "random:n=1500,degree=6,weights=gaussian,seed=4"
  - "random:n=1000,degree=12,weights=wide,seed=5"
  - "ring:n=300,decay=2.5,seed=1"
  # Penalties
  - "independent-set:n=3000,degree=6,seed=1"
  - "independent-set:n=1000,degree=30,seed=2"
  - "colouring:n=500,degree=5,colours=3,seed=1"
  - "colouring:n=150,degree=35,colours=8,seed=2"
  - "qap:size=25,seed=1"
  - "qap:size=32,distances=uniform,seed=2"
  - "tsp:cities=50,seed=1"
  - "tsp:cities=60,start=fixed,seed=2"
  - "knapsack:n=100,constraints=5,seed=1"
  - "quadratic-knapsack:n=300,seed=2"
  - "generalised-assignment:tasks=60,seed=1"
  - "set-partitioning:rows=40,columns=300,seed=1"
  - "job-shop:jobs=9,seed=1"
search: {library: false}
runs: 24000
work: [8e6, 5e7]
seed: 1
