# The sizing strategies across rate mixes
name: mixes
kind: sizing
seed: 1
trials: 20
steps: 2000000
fabric: {ports: 16, switches: 16}
traffic:
  rates: [uniform, pareto, ethernet, sonet, otn]
strategies: [feige-singh, first-fit, best-fit-decreasing, feige-singh-tight, first-fit-decreasing, best]
