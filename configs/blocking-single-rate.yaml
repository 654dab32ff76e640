# Classical single-rate blocking, beside Lee's and Jacobaeus's estimates
name: blocking-single-rate
kind: blocking
seed: 1
trials: 10
arrivals: 1000000
fabric:
  ports: 8
  switches: 8
  middle: {from: 8, to: 15}
traffic:
  occupancy: 0.7
  rates: single
strategies: [random, first-fit, rearrange]
