name: blocking
kind: blocking
seed: 1
trials: 2
strategies: [rearrange]
arrivals: 400
warmup: auto
max_moves: unlimited
verify: false
fabric:
  ports: 2
  switches: 2
  middle: [1, n]
traffic:
  pattern: uniform
  load: 0.7
  holding: exponential
  rates:
    classes: [{rate: 0.5, share: 1}, {rate: 1, share: 1}]
