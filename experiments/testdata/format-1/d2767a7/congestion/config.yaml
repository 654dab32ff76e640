name: congestion
kind: congestion
seed: 1
trials: 2
strategies: [ecmp, best]
steps: 20000
fabric:
  ports: 2
  switches: 4
  middle: 2
  pod: 2
  top: [1, 2]
traffic:
  pattern: uniform
  rates: uniform
charts:
  format: [svg]
