# Calls moved as traffic drifts, against the number of middle switches
name: drift
kind: rerouting
seed: 1
trials: 4
snapshots: 20
steps: 1000000
fabric:
  ports: 16
  switches: 16
  middle: {from: 17, to: 21}
traffic:
  churn: 0.1            # of the calls leave at each snapshot, and others fill the ports again
  rates: {uniform: {min: 0.1, max: 0.7}}
