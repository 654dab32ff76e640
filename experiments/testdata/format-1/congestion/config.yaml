name: congestion
kind: congestion
seed: 1
trials: 2
strategies: [ecmp, best]
steps: 10000000
fabric:
  ports: 3
  switches: 3
  middle: n
traffic:
  pattern: uniform
  rates: uniform
