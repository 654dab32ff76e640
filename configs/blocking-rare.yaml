# The same traffic as blocking, down to losses that plain simulation never sees
name: blocking-rare
kind: blocking
seed: 1
estimator: splitting
trials: 12
target: 1e-9
max_trials: 30          # at a point whose interval still holds the target
fabric:
  ports: 8
  switches: 8
  middle: {from: 5, to: 11}
traffic:
  load: 1
  rates:
    classes:
      - {rate: 0.1, share: 4}
      - {rate: 0.4, share: 2}
      - {rate: 1, share: 1}
strategies: [least-loaded, random, first-fit, best-fit]
