name: decomposition
kind: decomposition
seed: 1
trials: 2
strategies: [both, upper, lower, random]
edges: 40
shares: [4, 2, 1]
general: false
fabric:
  switches: 5
charts:
  format: [svg]
