# Generated set partitioning problems, as bare QUBOs.
train:
  - "set-partitioning:rows=40,columns=250,seed=1"
  - "set-partitioning:rows=40,columns=300,seed=2"
  - "set-partitioning:rows=45,columns=300,seed=3"
  - "set-partitioning:rows=50,columns=400,seed=4"
  - "set-partitioning:rows=35,columns=250,seed=5"
  - "set-partitioning:rows=45,columns=250,seed=6"
runs: 1000
work: 1.5e8
seed: 1
