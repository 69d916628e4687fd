# The first experiment of de Souza and Ritt 2018, at our scale: their grammar, runs and instances.
grammar: "2018"
train: [G1, G5, G10, G15, G20, G25, G30, G35, G40, G45, G50]
test: [p3000.3, p4000.2, p5000.3, p6000.2, p7000.2, G14, G22, G32, G36, G43]
baselines: [its, d2ts, pr1, pr2, aac-r]
runs: 2000
work: 2e8
seed: 1
