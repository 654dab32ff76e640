name: splitting
kind: blocking
seed: 1
trials: 4
strategies: [first-fit]
arrivals: 3000
warmup: auto
max_moves: unlimited
max_trials: 100
target: 0.001
estimator: splitting
verify: false
fabric:
  ports: 3
  switches: 2
  middle: [3, 4]
traffic:
  pattern: uniform
  load: 0.3
  holding: exponential
  rates:
    classes: [{rate: 0.5, share: 1}, {rate: 1, share: 1}]
