# The same traffic as blocking, down to losses that plain simulation never sees
name: blocking-rare
kind: blocking
seed: 1
estimator: splitting
trials: 8
arrivals: 50000
target: 1e-9
max_trials: 16          # at a point whose interval still holds the target
fabric:
  ports: 8
  switches: 8
  middle: {from: 8, to: 15}
traffic:
  load: 0.7
  hunt: true
  rates:
    classes:
      - {rate: 0.1, share: 4}
      - {rate: 0.4, share: 2}
      - {rate: 1, share: 1}
strategies: [first-fit, best-fit]
