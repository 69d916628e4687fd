# The built-in campaign: three weeks' shifts for 40 staff, with their rules as declared constraints.
train:
  - roster:staff=40,days=21,seed=1
  - roster:staff=40,days=21,seed=2
  - roster:staff=40,days=21,seed=3
  - roster:staff=40,days=21,seed=4
test:
  - roster:staff=40,days=21,seed=5
  - roster:staff=40,days=21,seed=6
  - roster:staff=40,days=21,seed=7
  - roster:staff=40,days=21,seed=8
  - roster:staff=40,days=21,seed=9
  - roster:staff=40,days=21,seed=10
  - roster:staff=40,days=21,seed=11
  - roster:staff=40,days=21,seed=12
  - roster:staff=40,days=21,seed=13
  - roster:staff=40,days=21,seed=14
repeats: 2
runs: 600
work: 2e7
seed: 1
