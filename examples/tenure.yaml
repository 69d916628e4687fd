# Evolves a tenure for each variable of a spin glass. docs/formulas.md goes through it.
train: ["torus:rows=40,weights=gaussian,seed=1", "torus:rows=40,weights=gaussian,seed=2"]
test: ["torus:rows=40,weights=gaussian,seed=3", "torus:rows=40,weights=gaussian,seed=4"]
runs: 400
work: 1e7
against: STS(tenure=n/4 + rand(150), stagnation=2*n)  # the rule to beat
baselines: [default]
grammar: |
  <search>    ::= STS(tenure=<tenure>, stagnation=logreal[1, 100]*n)
  <tenure>{4} ::= (n/logreal[2, 50] + rand(150)) | <tenure>*<trait>^real[-1.5, 1.5]
  <trait>     ::= pull | (1 + idle/n) | (1 + abs(gain))
