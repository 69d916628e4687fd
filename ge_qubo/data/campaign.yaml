# The built-in campaign: choose 60 of 300 items within three capacities, as QUBOs with penalties.
train:
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=1
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=2
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=3
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=4
test:
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=5
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=6
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=7
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=8
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=9
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=10
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=11
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=12
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=13
  - quadratic-knapsack:n=300,constraints=3,count=60,seed=14
repeats: 2
runs: 600
work: 2e7
seed: 1
