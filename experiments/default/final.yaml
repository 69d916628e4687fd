# Races the winners of the other campaigns, branch against branch, and joins the best.
train:
  # Dense
  - {path: p7000.1, work: 6e6}
  - {path: "palubeckis:n=8000,density=80,seed=6", work: 1.2e7}
  - {path: p3000.1, work: 2e7}
  - {path: p4000.1, work: 4e7}
  - {path: p6000.1, work: 8e7}
  - {path: "palubeckis:n=3500,density=100,seed=5", work: 5e7}
  - {path: "glass:n=2000,weights=wide,seed=4", work: 1.5e7}
  - {path: p5000.1, work: 1e9}
  - {path: "palubeckis:n=6000,density=100,seed=31", work: 1.5e9}
  - {path: "palubeckis:n=7000,density=80,seed=32", work: 2e9}
  - {path: "glass:n=1500,weights=gaussian,seed=2", work: 3e8}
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
  - {path: "torus:rows=150,seed=8", work: 2e7}
  - {path: "torus:rows=200,weights=wide,seed=9", work: 1e7}
  # Uneven couplings
  - {path: "ring:n=300,decay=2.5,seed=1", work: 1e8}
  - {path: "ring:n=400,decay=2,seed=2", work: 1e8}
  - {path: "ring:n=400,decay=1.5,seed=4", work: 1e8}
  - {path: "ring:n=500,decay=1.2,seed=5", work: 3e7}
  # Penalties
  - {path: "independent-set:n=5000,degree=8,seed=4", work: 1e7}
  - {path: "independent-set:n=3000,degree=5,seed=2", work: 2e8}
  - {path: "independent-set:n=2000,degree=15,seed=1", work: 2e8}
  - {path: "independent-set:n=1500,degree=30,seed=3", work: 2e7}
  - {path: "colouring:n=400,degree=14,colours=5,seed=3", work: 5e7}
  - {path: "colouring:n=250,degree=21,colours=6,seed=4", work: 5e7}
  - {path: "colouring:n=300,degree=16,colours=5,strength=10,seed=5", work: 4e7}
  - {path: "job-shop:jobs=10,seed=2", work: 1e8}
  - {path: "job-shop:jobs=11,seed=4", work: 1.2e8}
  - {path: "job-shop:jobs=8,cost=completion,seed=3", work: 6e7}
  - {path: "qap:size=30,seed=2", work: 5e7}
  - {path: "qap:size=26,density=10,seed=3", work: 1e8}
  - {path: "qap:size=36,density=20,distances=plane,seed=4", work: 1.5e8}
  - {path: "qap:size=28,distances=uniform,seed=5", work: 1e8}
  - {path: "qap:size=24,density=15,distances=asymmetric,seed=6", work: 5e7}
  - {path: "bisection:n=800,seed=1", work: 5e7}
  - {path: "portfolio:n=600,seed=8", work: 1e7}
  - {path: "tsp:cities=70,seed=4", work: 1e8}
  - {path: "tsp:cities=65,start=fixed,seed=5", work: 3e7}
  - {path: "tsp:cities=45,distances=asymmetric,seed=6", work: 1e8}
  - {path: "knapsack:n=100,constraints=5,seed=2", work: 1e8}
  - {path: "knapsack:n=150,constraints=2,count=40,seed=3", work: 5e7}
  - {path: "quadratic-knapsack:n=300,constraints=2,seed=5", work: 3e7}
  - {path: "generalised-assignment:tasks=50,seed=6", work: 3e7}
  - {path: "generalised-assignment:tasks=80,seed=7", work: 1e8}
  - {path: "set-partitioning:rows=40,columns=250,seed=1", work: 1e8}
  - {path: "set-partitioning:rows=45,columns=300,seed=3", work: 2e8}
  - {path: "set-partitioning:rows=35,columns=250,seed=5", work: 5e7}
start_from: [broad.alg, short.alg, longer.alg]
search: {niches: 22, library: false, population: 8}
race: {final: 0.4}
runs: 4400
seed: 1
