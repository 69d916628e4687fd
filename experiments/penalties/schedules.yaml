# Generated job shops, as bare QUBOs. Most searches solve smaller ones, which tells them little apart.
train:
  - "job-shop:jobs=9,seed=1"
  - "job-shop:jobs=10,seed=2"
  - "job-shop:jobs=10,seed=3"
  - "job-shop:jobs=11,seed=4"
  - "job-shop:jobs=12,seed=5"
  - "job-shop:jobs=10,seed=6"
start_from: [CTS]
runs: 1000
work: 1.5e8
seed: 1
