# Kinds of instance whose runs are cheap, so that each niche can have many more of them.
train:
  # Dense, and large for their budgets
  - {path: p7000.1, work: 6e6}
  - {path: p5000.1, work: 5e6}
  - {path: "palubeckis:n=8000,density=80,seed=6", work: 1.2e7}
  - {path: p4000.1, work: 6e7}
  - {path: "palubeckis:n=3500,density=100,seed=5", work: 5e7}
  - {path: "glass:n=2000,weights=wide,seed=4", work: 1.5e7}
  # Sparse, likewise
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
search: {niches: 9}
runs: 12000
seed: 1
