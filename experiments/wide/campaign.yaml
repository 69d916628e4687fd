# A wide population for dense instances, evolved on generated ones only.
train:
  # The twelve of the seeds 101 to 130 on which eight short anneals agreed least
  - "palubeckis:n=3000,density=80,seed=101"
  - "palubeckis:n=3000,density=100,seed=102"
  - "palubeckis:n=3000,density=80,seed=104"
  - "palubeckis:n=3000,density=50,seed=106"
  - "palubeckis:n=3000,density=100,seed=111"
  - "palubeckis:n=3000,density=50,seed=115"
  - "palubeckis:n=3000,density=80,seed=119"
  - "palubeckis:n=3000,density=100,seed=120"
  - "palubeckis:n=3000,density=50,seed=121"
  - "palubeckis:n=3000,density=100,seed=123"
  - "palubeckis:n=3000,density=100,seed=129"
  - "palubeckis:n=3000,density=50,seed=130"
# The rule <wide-population> of the default grammar, held to lengths that leave many replicas
grammar: |
  <wide-population> ::= PA(<window>, length=logint[200, 800], replicas=4096, pressure=logreal[0.05, 2])
  <window> ::= hot=logreal[0.08, 0.5], cold=logreal[0.01, 0.08], schedule=linear
             | hot=logreal[0.08, 0.5], cold=logreal[0.01, 0.08], schedule=geometric
search: {niches: 1}
race: {final: 0.25}
repeats: 1
work: 3.6e8  # 40 n^2
runs: 280
seed: 1
