name: blocking
kind: blocking
seed: 1
trials: 2
strategies: [first-fit]
arrivals: 500
warmup: auto
max_moves: unlimited
max_trials: 3
target: 0.05
target_for: total
estimator: plain
verify: false
fabric:
  ports: 2
  switches: 2
  middle: auto
traffic:
  pattern: uniform
  load: 0.6
  hunt: true
  holding: exponential
  rates:
    classes: [{rate: 0.5, share: 1}, {rate: 1, share: 1}]
charts:
  format: [svg]
