# The first experiment of de Souza and Ritt 2018, at our scale: their grammar, runs and instances.
grammar: "2018"
train: [p3000.1, p4000.1, p5000.1, p6000.1, p7000.1]
test: [p3000.3, p4000.2, p5000.3, p6000.2, p7000.2, G14, G22, G32, G36, G43]
baselines: [its, d2ts, pr1, pr2, aac-r]
runs: 2000
work: 2e8
seed: 1
