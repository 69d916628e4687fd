# A wide population for large dense instances. A run either finds the deepest valley or does not,
# so this takes the hardest training instances, and a narrow part of the default grammar.
train:
  - {path: p7000.1, work: 2.9e9}  # about 60 n^2
  - {path: p5000.1, work: 1.5e9}
  # Those of twenty on which short anneals agreed least
  - {path: "palubeckis:n=4500,density=100,seed=14", work: 1.2e9}
  - {path: "palubeckis:n=4500,density=80,seed=22", work: 1.2e9}
  - {path: "palubeckis:n=4000,density=50,seed=15", work: 1e9}
grammar: |
  <wide> ::= PA(hot=logreal[0.12, 0.2], cold=hot*logreal[0.1, 0.25], schedule=linear,
                length=logint[280, 600], replicas=4096, pressure=logreal[0.25, 0.7])
search: {niches: 1}
race: {final: 0.35}
runs: 200
seed: 1
