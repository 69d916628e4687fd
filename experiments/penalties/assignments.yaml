# Generated quadratic assignment problems, as bare QUBOs.
train:
  - "qap:size=25,seed=1"
  - "qap:size=30,seed=2"
  - "qap:size=35,seed=3"
  - "qap:size=40,seed=4"
  - "qap:size=28,seed=5"
  - "qap:size=32,seed=6"
runs: 1000
work: 1.5e8
seed: 1
