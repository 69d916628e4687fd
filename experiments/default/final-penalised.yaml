# Races the winners of the other campaigns on penalty models, branch against branch.
train:
  # With the generators' penalties
  - {path: "colouring:n=600,degree=8,colours=4,seed=6", work: 5e7}
  - {path: "colouring:n=400,degree=14,colours=5,seed=3", work: 5e7}
  - {path: "colouring:n=250,degree=21,colours=6,seed=4", work: 5e7}
  - {path: "colouring:n=300,degree=16,colours=5,strength=10,seed=5", work: 4e7}
  - {path: "job-shop:jobs=10,seed=2", work: 2e8}
  - {path: "job-shop:jobs=11,seed=4", work: 2e8}
  - {path: built/shop-101.json, work: 1e8}
  - {path: built/shop-109.json, work: 1e8}
  - {path: built/shop-110.json, work: 1e8}
  - {path: built/shop-112.json, work: 1e8}
  - {path: "job-shop:jobs=8,cost=completion,seed=3", work: 6e7}
  - {path: "job-shop:jobs=7,cost=completion,seed=15", work: 6e7}
  - {path: "job-shop:jobs=9,machines=6,cost=completion,seed=16", work: 1e8}
  - {path: "qap:size=30,seed=2", work: 5e7}
  - {path: "qap:size=26,density=10,seed=3", work: 1e8}
  - {path: "qap:size=36,density=20,distances=plane,seed=4", work: 1.5e8}
  - {path: "qap:size=28,distances=uniform,seed=5", work: 1e8}
  - {path: "qap:size=24,density=15,distances=asymmetric,seed=6", work: 5e7}
  - {path: "bisection:n=800,seed=1", work: 5e7}
  - {path: "bisection:n=500,degree=10,seed=2", work: 3e7}
  - {path: "portfolio:n=600,seed=8", work: 1e7}
  - {path: "tsp:cities=70,seed=4", work: 1e8}
  - {path: "tsp:cities=65,start=fixed,seed=5", work: 3e7}
  - {path: "tsp:cities=45,distances=asymmetric,seed=6", work: 1e8}
  - {path: "knapsack:n=300,seed=7", work: 3e7}
  - {path: "knapsack:n=150,capacity=30,seed=8", work: 2e7}
  - {path: "knapsack:n=100,constraints=5,seed=2", work: 1e8}
  - {path: "knapsack:n=150,constraints=2,count=40,seed=3", work: 5e7}
  - {path: "quadratic-knapsack:n=300,constraints=2,seed=5", work: 3e7}
  - {path: "quadratic-knapsack:n=400,density=25,seed=6", work: 3e7}
  - {path: "generalised-assignment:tasks=50,seed=6", work: 3e7}
  - {path: "generalised-assignment:tasks=80,seed=7", work: 1e8}
  - {path: "set-partitioning:rows=40,columns=250,seed=1", work: 1e8}
  - {path: "set-partitioning:rows=45,columns=300,seed=3", work: 2e8}
  - {path: "set-partitioning:rows=35,columns=250,seed=5", work: 5e7}
  # With dimod's penalties
  - {path: built/knapsack-101.json, work: 5e7}
  - {path: built/assignment-101.json, work: 5e7}
  - {path: built/schedule-101.json, work: 5e7}
  - {path: built/facilities-101.json, work: 5e7}
  - {path: built/cover-101.json, work: 5e7}
  - {path: built/cover-102.json, work: 5e7}
  - {path: built/roster-101.json, work: 5e7}
  - {path: built/partition-101.json, work: 1e8}
  - {path: built/partition-102.json, work: 1e8}
  - {path: built/auction-101.json, work: 5e7}
  - {path: built/channels-101.json, work: 5e7}
  - {path: built/channels-102.json, work: 5e7}
  - {path: built/teams-101.json, work: 5e7}
  - {path: built/colouring-101.json, work: 5e7}
  - {path: built/colouring-102.json, work: 5e7}
start_from: [broad.alg, short.alg, converted.alg]
search: {niches: 17, library: false, population: 6}
race: {final: 0.6}
runs: 6000
seed: 1
