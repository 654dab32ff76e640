# Calls lost inside the fabric against the number of middle switches
name: blocking
kind: blocking
seed: 1
trials: 10              # independent replications
arrivals: 300000        # counted in each, after the warm-up
fabric:
  ports: 8
  switches: 8
  middle: {from: 7, to: 15}
traffic:
  load: 0.7             # offered for each ingress port; every strategy meets the same arrivals
  hunt: true            # a call takes any port of its switch that has room
  rates:
    classes:
      - {rate: 0.1, share: 4}
      - {rate: 0.4, share: 2}
      - {rate: 1, share: 1}
strategies: [least-loaded, random, first-fit, best-fit, rearrange]
