# Balanced decompositions against the paper's bounds and random assignment
name: decomposition
kind: decomposition
seed: 1
trials: 20
edges: [100, 200, 400, 800, 1600]
shares: [8, 5, 3, 2, 1]
fabric:
  switches: 32          # vertices on each side
strategies: [random, both, upper, lower]
