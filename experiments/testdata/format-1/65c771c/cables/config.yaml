name: cables
kind: congestion
seed: 1
trials: 2
strategies: [ecmp, best]
steps: 20000
fabric:
  ports: 3
  switches: 3
  middle: 3
  parallel: 2
  failed_links: [0, 2]
traffic:
  pattern: uniform
  rates: uniform
