name: collective
kind: collective
seed: 1
trials: 2
strategies: [ecmp, best]
queue_pairs: 1
fabric:
  ports: 3
  switches: 3
  middle: [2, 3]
  speed: 400G
  server: 1
  rails: false
traffic:
  placement: random
  jobs: [{name: job1, hosts: 8, phases: [{collective: all-gather, bytes: 1000000}, {compute: 0.001}]}]
charts:
  format: [svg]
