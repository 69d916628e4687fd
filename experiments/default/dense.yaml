# Dense instances at long budgets. A run either finds the deepest valley or does not, so it takes
# many instances and runs to tell two designs apart.
train:
  # Those of twenty on which short anneals agreed least
  - "palubeckis:n=4500,density=100,seed=14"
  - "palubeckis:n=4000,density=50,seed=15"
  - "palubeckis:n=4500,density=80,seed=22"
  - "palubeckis:n=4000,density=100,seed=23"
  - "palubeckis:n=4500,density=100,seed=26"
  - "palubeckis:n=4000,density=50,seed=27"
  # Unselected
  - p5000.1
  - "palubeckis:n=5000,density=100,seed=41"
  - "palubeckis:n=4500,density=50,seed=42"
  - "palubeckis:n=5000,density=80,seed=43"
  - "palubeckis:n=4500,density=100,seed=44"
  - "palubeckis:n=5000,density=50,seed=45"
  - "palubeckis:n=4500,density=80,seed=46"
  - "palubeckis:n=5000,density=100,seed=47"
  - "palubeckis:n=4500,density=50,seed=48"
  - "palubeckis:n=5000,density=80,seed=49"
  - "palubeckis:n=4500,density=100,seed=50"
  - "palubeckis:n=5000,density=50,seed=51"
grammar: dense.bnf
race: {final: 0.2}
work: 5e8
runs: 2200
seed: 1
