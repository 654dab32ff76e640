name: my-sizing
kind: sizing
trials: 10
steps: 2000000
fabric: {ports: [2, 4, 8, 16], switches: 8}
strategies:
  - first-fit
  - first-fit-decreasing
  - best
  - {name: busiest, command: [python3, busiest.py]}
