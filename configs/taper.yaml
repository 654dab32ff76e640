# The fullest link on three tiers as the core is tapered, from ECMP to best
name: taper
kind: congestion
seed: 1
trials: 20
steps: 5000000
fabric:
  ports: 8
  switches: 64
  pod: 8
  middle: 8
  top: [1, 2, 3, 4, 6, 8]   # 8 is a whole fat tree, and 2 is tapered 4 to 1
traffic:
  utilization: 0.7
  rates: {classes: [0.25, 0.5, 1]}
strategies: [ecmp, least-loaded, melen-turner, best]
