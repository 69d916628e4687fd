# Dense instances at long budgets. The generated ones are those of twenty on which short anneals
# agreed least: an easy instance rewards only speed.
train:
  - {path: "palubeckis:n=4500,density=100,seed=14", work: 8e8}
  - {path: "palubeckis:n=4000,density=50,seed=15", work: 4e8}
  - {path: "palubeckis:n=4500,density=80,seed=22", work: 6e8}
  - {path: "palubeckis:n=4000,density=100,seed=23", work: 6e8}
  - {path: "palubeckis:n=4500,density=100,seed=26", work: 8e8}
  - {path: "palubeckis:n=4000,density=50,seed=27", work: 4e8}
  - {path: p5000.1, work: 8e8}
runs: 1200
seed: 1
