# Every kind of instance, at several budgets so that a specialist must stretch.
#
# Easy instances get little work, since a race learns nothing about hard ones from runs that all
# reach the optimum. The public ones are the training set of de Souza and Ritt 2018.
train:
  # Dense
  - {path: p3000.1, work: 1e7}
  - {path: p4000.1, work: 6e7}
  - {path: p5000.1, work: 1.5e9}
  - {path: p6000.1, work: 1.5e9}
  - {path: p7000.1, work: 1.5e8}
  - {path: "palubeckis:n=6000,density=80,seed=2", work: 3e7}
  - {path: "palubeckis:n=3500,density=100,seed=5", work: 8e7}
  - {path: "palubeckis:n=5000,density=80,seed=3", work: 1e9}
  - {path: "palubeckis:n=4000,density=100,seed=4", work: 6e8}
  - {path: "glass:n=1500,weights=gaussian,seed=2", work: 3e8}
  - {path: "glass:n=3000,weights=pm1,seed=3", work: 2e7}
  # Sparse
  - {path: G15, work: 1e8}
  - {path: G25, work: 1e8}
  - {path: G30, work: 3e8}
  - {path: G35, work: 8e8}
  - {path: G40, work: 5e8}
  - {path: "planar:n=4000,seed=1", work: 5e8}
  - {path: "planar:n=3000,seed=2", work: 2e7}
  - {path: "random:n=12000,degree=7,weights=pm1,seed=6", work: 4e8}
  - {path: "random:n=5000,degree=5,seed=1", work: 6e8}
  - {path: "random:n=8000,degree=2.5,seed=2", work: 3e8}
  - {path: "random:n=3000,degree=10,weights=pm1,seed=3", work: 2e7}
  # Lattices
  - {path: "torus:rows=46,seed=3", work: 2e7}
  - {path: "torus:rows=80,columns=100,seed=1", work: 5e8}
  - {path: "torus:rows=100,columns=120,seed=4", work: 4e8}
  - {path: "torus:rows=14,layers=14,seed=5", work: 3e8}
  - {path: "torus:rows=100,seed=6", work: 6e7}
  # Weighted
  - {path: "torus:rows=70,weights=gaussian,seed=5", work: 2e8}
  - {path: "torus:rows=12,layers=12,weights=wide,seed=2", work: 2e8}
  - {path: "torus:rows=50,weights=wide,seed=10", work: 2e7}
  - {path: "random:n=3000,degree=8,weights=gaussian,seed=2", work: 4e8}
  - {path: "random:n=4000,degree=6,weights=wide,seed=3", work: 3e7}
  - {path: "random:n=2000,degree=14,weights=wide,seed=8", work: 2e8}
  - {path: "ring:n=300,decay=2.5,seed=1", work: 2e8}
  - {path: "ring:n=400,decay=2,seed=2", work: 2e8}
  - {path: "ring:n=300,decay=3,seed=3", work: 2e7}
  # Large for their budgets
  - {path: "random:n=100000,degree=6,seed=4", work: 1e7}
  - {path: "random:n=8000,degree=12,seed=7", work: 1e7}
  - {path: "random:n=50000,degree=5,weights=wide,seed=5", work: 5e7}
  - {path: "hubs:n=20000,degree=8,weights=pm1,seed=2", work: 1e7}
  - {path: "planar:n=6000,seed=3", work: 1e7}
  - {path: "torus:rows=300,seed=7", work: 1e7}
  - {path: "torus:rows=150,seed=8", work: 2e7}
  - {path: "torus:rows=200,weights=wide,seed=9", work: 1e7}
  - {path: "independent-set:n=5000,degree=8,seed=4", work: 1e7}
  # Penalties
  - {path: "independent-set:n=3000,degree=5,seed=2", work: 2e8}
  - {path: "independent-set:n=2000,degree=15,seed=1", work: 2e8}
  - {path: "independent-set:n=1500,degree=30,seed=3", work: 2e7}
  - {path: "colouring:n=400,degree=14,colours=5,seed=3", work: 1e8}
  - {path: "colouring:n=150,degree=35,colours=7,seed=4", work: 1e8}
  - {path: "colouring:n=150,degree=40,colours=8,strength=1000,seed=5", work: 5e7}
  - {path: "colouring:n=80,degree=70,colours=16,strength=1000,seed=6", work: 5e7}
  - {path: "job-shop:jobs=9,seed=2", work: 1.5e8}
  - {path: "job-shop:jobs=7,cost=completion,strength=3,seed=3", work: 1e8}
  - {path: "bisection:n=800,seed=1", work: 5e7}
  - {path: "portfolio:n=600,seed=8", work: 1e7}
  - {path: "qap:size=30,seed=2", work: 3e7}
  - {path: "qap:size=40,seed=4", work: 2e8}
  - {path: "qap:size=28,distances=uniform,seed=5", work: 2e8}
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
search: {niches: 22}
runs: 14000
seed: 1
