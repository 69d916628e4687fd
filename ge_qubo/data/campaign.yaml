# The built-in campaign: about a minute, on generated instances of three kinds.
train:
  - palubeckis:n=1000,density=50,seed=1
  - random:n=1000,degree=10,weights=one,seed=1
  - torus:rows=40,columns=40,weights=pm1,seed=1
test:
  - palubeckis:n=1000,density=50,seed=2
  - palubeckis:n=1000,density=50,seed=3
  - palubeckis:n=1000,density=50,seed=4
  - random:n=1000,degree=10,weights=one,seed=2
  - random:n=1000,degree=10,weights=one,seed=3
  - random:n=1000,degree=10,weights=one,seed=4
  - torus:rows=40,columns=40,weights=pm1,seed=2
  - torus:rows=40,columns=40,weights=pm1,seed=3
  - torus:rows=40,columns=40,weights=pm1,seed=4
repeats: 2
baselines: [aac-r, d2ts]
runs: 1500
work: 4e7
seed: 1
