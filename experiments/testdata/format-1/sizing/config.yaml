name: sizing
kind: sizing
seed: 1
trials: 2
strategies: [feige-singh, best]
steps: 10000000
fabric:
  ports: [2, 3]
  switches: 3
traffic:
  pattern: uniform
  rates: uniform
