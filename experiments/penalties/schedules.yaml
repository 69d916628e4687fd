# Generated job shops, as bare QUBOs.
train:
  - "job-shop:jobs=9,seed=1"
  - "job-shop:jobs=8,seed=2"
  - "job-shop:jobs=8,seed=3"
  - "job-shop:jobs=8,seed=4"
  - "job-shop:jobs=9,seed=5"
  - "job-shop:jobs=10,seed=6"
runs: 1000
work: 1.5e8
seed: 1
