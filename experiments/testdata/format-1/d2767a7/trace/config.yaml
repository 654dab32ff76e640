name: trace
kind: blocking
seed: 1
strategies: [first-fit]
warmup: auto
max_moves: unlimited
estimator: plain
verify: false
fabric:
  ports: 1
  middle: 1
traffic:
  pattern: file
  file: "/study/trace.csv"
  format: auto
  decimal: auto
  split: false
  folded: false
charts:
  format: [svg]
