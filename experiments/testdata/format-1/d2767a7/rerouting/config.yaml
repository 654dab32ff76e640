name: rerouting
kind: rerouting
seed: 1
trials: 2
strategies: [afresh, carry-over]
steps: 20000
snapshots: 3
fabric:
  ports: 2
  switches: 3
  middle: [1, 4]
traffic:
  pattern: uniform
  churn: 0.05
  rates: uniform
charts:
  format: [svg]
