# Races the plugin's tabu search against the built-in ones and k-opt, alone and under templates.
# Max-Cut wants long tenures and the other instances short ones, so one that varies has a chance.
plugins: [kernel_tabu.py]
train:
  - planar:n=800,seed=1
  - random:n=1000,degree=10,seed=1
  - independent-set:n=2000,degree=10,seed=1
  - palubeckis:n=1500,density=100,seed=2
test:
  - random:n=1000,degree=10,seed=3
  - palubeckis:n=1000,density=50,seed=3
runs: 500
work: 2e7
grammar: |
  <algorithm> ::= <search>
                | ILS(<search>, RANDOM(GAMMAM(g=logint[2, 200])), origin=<origin>)
                | MEMETIC(<search>, UNIFORM-X, size=logint[4, 32])
  <origin> ::= latest | best
  <search> ::= COOLING-TS(shortest=logint[2, 20], widest=n/logint[2, 20], moves=logreal[1, 50]*n)
             | STS(<tenure>, <stagnation>)
             | RTS(<tenure>, <stagnation>, p=logreal[0.0005, 0.2])
             | TS2(<tenure>, <stagnation>, p=logreal[0.01, 1])
             | KOPT(depth=logint[10, 1000])
  <tenure> ::= tenure=n/logint[8, 500] + rand(logint[2, 100])
  <stagnation> ::= stagnation=logreal[0.1, 50]*n
