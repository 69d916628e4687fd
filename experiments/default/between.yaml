# Between sparse and dense: each variable has a hundred neighbours or so, among thousands.
train:
  - {path: "random:n=15000,degree=120,seed=1", work: 1e7}
  - {path: "random:n=30000,degree=80,weights=pm1,seed=2", work: 3e7}
  - {path: "random:n=10000,degree=200,seed=3", work: 1e7}
  - {path: "random:n=15000,degree=120,seed=1", work: 1e8}
  - {path: "random:n=8000,degree=90,weights=pm1,seed=4", work: 6e7}
  - {path: "random:n=10000,degree=200,seed=3", work: 3e8}
  - {path: "random:n=6000,degree=100,seed=5", work: 4e8}
  - {path: "random:n=2000,degree=150,weights=pm1,seed=6", work: 2e8}
runs: 1800
seed: 1
