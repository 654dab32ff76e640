name: search
kind: blocking
seed: 1
trials: 5
strategies: [first-fit]
arrivals: 500
warmup: 0
max_moves: unlimited
max_trials: 100
target: 0.000001
target_for: total
estimator: plain
verify: false
fabric:
  ports: 4
  switches: 4
  middle: auto
traffic:
  pattern: uniform
  load: 0.7
  hunt: true
  holding: exponential
  rates:
    classes: [{rate: 0.1, share: 1}, {rate: 0.4, share: 1}]
charts:
  format: [svg]
