# The models of models.py, with the penalties and slack bits that dimod gives them.
train:
  - built/knapsack-101.json
  - built/knapsack-102.json
  - built/assignment-101.json
  - built/assignment-102.json
  - built/schedule-101.json
  - built/schedule-102.json
  - built/facilities-101.json
  - built/facilities-102.json
  - built/cover-101.json
  - built/cover-102.json
  - built/roster-101.json
  - built/roster-102.json
  - built/auction-101.json
  - built/auction-102.json
  - built/channels-101.json
  - built/channels-102.json
  - built/teams-101.json
  - built/teams-102.json
  - built/colouring-101.json
  - built/colouring-102.json
work: 5e7
search: {niches: 7}
runs: 5000
seed: 1
