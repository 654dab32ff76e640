name: sizing
kind: sizing
seed: 1
trials: 2
strategies: [first-fit, best]
steps: 20000
fabric:
  ports: [2, 3, 2]
  switches: 3
traffic:
  pattern: uniform
  rates: [otn, sonet]
charts:
  format: [svg]
  x: rates
  log_x: true
