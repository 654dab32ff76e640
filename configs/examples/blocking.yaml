name: my-blocking
kind: blocking
trials: 4
arrivals: 20000
fabric: {ports: 4, switches: 8, middle: [2, 3, 4, 5, 6]}
traffic:
  load: 0.5
  rates: {classes: [0.1, 0.3, 0.6]}
strategies:
  - least-loaded
  - first-fit
  - {name: snug, command: [python3, snug.py]}
