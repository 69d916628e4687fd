# A first campaign on real instances. The G-set files come from GE_QUBO_DATA or `instances fetch`.
train: [G14, G43, G32, p3000.1]
test: [G22, p3000.2]
baselines: [aac-r, d2ts]
runs: 400
work: 1e8
seed: 1
