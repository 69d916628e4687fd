# The campaign whose winner is `default`: ge-qubo design experiments/default.yaml
#
# Of the public benchmarks it trains only on those of de Souza and Ritt 2018. Easy instances get
# little work, since a race learns nothing about hard instances from runs that all reach the optimum.
# Colouring is left out, as the penalty family on which the winner is tested.
train:
  # Dense
  - {path: p3000.1, work: 3e7}
  - {path: p4000.1, work: 1e8}
  - {path: p5000.1, work: 1e9}
  - {path: p6000.1, work: 5e8}
  - {path: p7000.1, work: 1e9}
  - {path: "palubeckis:n=6000,density=80,seed=2", work: 1e9}
  - {path: "palubeckis:n=7000,density=100,seed=3", work: 1e9}
  - {path: "glass:n=1500,weights=gaussian,seed=2", work: 2e8}
  # Sparse
  - {path: G15, work: 1e8}
  - {path: G25, work: 2e8}
  - {path: G30, work: 3e8}
  - {path: G35, work: 6e8}
  - {path: G40, work: 6e8}
  - {path: "planar:n=2000,weights=one,seed=1", work: 5e8}
  - {path: "random:n=5000,degree=5,weights=one,seed=1", work: 5e8}
  # Lattices
  - {path: "torus:rows=46,weights=pm1,seed=3", work: 1e8}
  - {path: "torus:rows=80,columns=100,weights=pm1,seed=1", work: 5e8}
  - {path: "torus:rows=100,columns=120,weights=pm1,seed=4", work: 6e8}
  # Weighted
  - {path: "torus:rows=50,weights=gaussian,seed=5", work: 2e8}
  - {path: "torus:rows=10,layers=10,weights=gaussian,seed=2", work: 1e8}
  - {path: "random:n=3000,degree=8,weights=gaussian,seed=2", work: 4e8}
  - {path: "ring:n=300,decay=2.5,seed=1", work: 2e8}
  - {path: "ring:n=400,decay=2,seed=2", work: 3e8}
  - {path: "ring:n=300,decay=3,seed=3", work: 2e8}
  # Penalties
  - {path: "independent-set:n=3000,degree=5,seed=2", work: 2e8}
  - {path: "independent-set:n=2000,degree=15,seed=1", work: 3e8}
  - {path: "independent-set:n=1500,degree=30,seed=3", work: 3e8}
  - {path: "assignment:size=20,seed=1", work: 1e8}
start_from: [default-start.alg]
runs: 2400
seed: 1
