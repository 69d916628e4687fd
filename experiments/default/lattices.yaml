# Lattices with unit weights. All are too large to be solved: easy ones would reward only speed.
train:
  - {path: "torus:rows=70,seed=11", work: 1.5e8}
  - {path: "torus:rows=64,seed=12", work: 3e8}
  - {path: "torus:rows=80,columns=100,seed=1", work: 4e8}
  - {path: "torus:rows=100,columns=120,seed=4", work: 4e8}
  - {path: "torus:rows=110,seed=13", work: 2e8}
  - {path: "torus:rows=14,layers=14,seed=5", work: 3e8}
grammar: lattices.bnf
runs: 1500
seed: 1
