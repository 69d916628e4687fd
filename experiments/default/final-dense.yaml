# Races the winners of the other campaigns on dense instances, branch against branch.
train:
  # Dense
  - {path: p7000.1, work: 6e6}
  - {path: "palubeckis:n=8000,density=80,seed=6", work: 1.2e7}
  - {path: p3000.1, work: 2e7}
  - {path: p4000.1, work: 4e7}
  - {path: p6000.1, work: 8e7}
  - {path: "palubeckis:n=3500,density=100,seed=5", work: 5e7}
  - {path: "glass:n=2000,weights=wide,seed=4", work: 1.5e7}
  - {path: p5000.1, work: 2.5e9}
  - {path: "palubeckis:n=4500,density=100,seed=14", work: 2e9}
  - {path: "palubeckis:n=4000,density=50,seed=15", work: 2e9}
  - {path: "palubeckis:n=4500,density=80,seed=22", work: 2e9}
  - {path: "palubeckis:n=4000,density=100,seed=23", work: 2e9}
  - {path: "palubeckis:n=4500,density=100,seed=26", work: 2e9}
  - {path: "palubeckis:n=4000,density=50,seed=27", work: 2e9}
  - {path: "glass:n=1500,weights=gaussian,seed=2", work: 3e8}
  # Uneven couplings. Few are steep, since a greedy construction solves those.
  - {path: "ring:n=600,decay=2,seed=2", work: 1e8}
  - {path: "ring:n=400,decay=1.5,seed=4", work: 1e8}
  - {path: "ring:n=500,decay=1.2,seed=5", work: 3e7}
  - {path: "ring:n=600,decay=1.5,seed=6", work: 1e8}
  - {path: "ring:n=700,decay=1.3,seed=7", work: 2e8}
start_from: [broad.alg, short.alg, dense.alg, between.alg]
search: {niches: 5, library: false, population: 6}
race: {final: 0.6}
runs: 1100
seed: 1
