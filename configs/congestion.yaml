# The fullest link on a fixed number of spines, from ECMP to best
name: congestion
kind: congestion
seed: 1
trials: 20
steps: 5000000
fabric:
  ports: 16
  switches: 16
  middle: [8, 12, 16, 20, 24]
traffic:
  rates: ethernet
strategies: [ecmp, least-loaded, melen-turner, least-loaded-decreasing, best]
