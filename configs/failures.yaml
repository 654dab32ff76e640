# The fullest cable as more and more of them fail, from ECMP to best
name: failures
kind: congestion
seed: 1
trials: 20
steps: 5000000
fabric:
  ports: 16
  switches: 16
  middle: 8
  parallel: 2
  failed_links: [0, 4, 8, 16, 24, 32, 48]
traffic:
  utilization: 0.7
  rates: {classes: [0.025, 0.0625, 0.25]}   # 10G, 25G and 100G on 400G cables
strategies: [ecmp, least-loaded, best]
