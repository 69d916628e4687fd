# Generated tours, as bare QUBOs.
train:
  - "tsp:cities=40,seed=1"
  - "tsp:cities=50,seed=2"
  - "tsp:cities=60,seed=3"
  - "tsp:cities=70,seed=4"
  - "tsp:cities=65,seed=5,start=fixed"
  - "tsp:cities=55,seed=6"
runs: 1000
work: 1.5e8
seed: 1
