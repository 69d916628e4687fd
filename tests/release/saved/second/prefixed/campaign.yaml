# The campaign as it was run.
grammar: grammar.bnf
depth: 3
train:
- name: torus:rows=4,seed=1
  path: instances/b8e0c4c4edc12d32
  work: 100000.0
test:
- name: torus:rows=4,seed=2
  path: instances/9ee7cd42b36071e9
  work: 100000.0
runs: 20
seed: 1
start_from: []
baselines: []
repeats: 1
plugins:
- plugins/own.py
patience: 20.0
