# Blocking against offered load, on a fabric with fewer middle switches than ports
name: blocking-load
kind: blocking
seed: 1
trials: 10
arrivals: 300000
fabric: {ports: 8, switches: 16, middle: 6}
traffic:
  load: [0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6]   # offered to each ingress port, in links
  rates:
    classes: [0.05, 0.2, 0.5]
strategies: [least-loaded, random, first-fit, best-fit, rearrange]
