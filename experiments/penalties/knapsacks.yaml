# Generated knapsacks, generalised assignments and portfolios, as bare QUBOs.
train:
  - "knapsack:n=150,seed=1"
  - "knapsack:n=100,constraints=5,seed=2"
  - "knapsack:n=120,count=30,seed=3"
  - "quadratic-knapsack:n=300,seed=4"
  - "quadratic-knapsack:n=400,seed=5"
  - "generalised-assignment:tasks=50,seed=6"
  - "generalised-assignment:tasks=80,seed=7"
  - "portfolio:n=400,seed=8"
runs: 1000
work: 1.5e8
seed: 1
