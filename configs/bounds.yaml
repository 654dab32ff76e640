# Middle switches used on full ports, against the known bounds
name: bounds
kind: sizing
seed: 1
trials: 20
steps: 2000000          # for each search by best
fabric:
  ports: [2, 4, 8, 12, 16, 24, 32]
  switches: 16
traffic:
  pattern: uniform
  rates:
    uniform: {min: 0.01, max: 1}
strategies: [feige-singh, melen-turner, first-fit, feige-singh-tight, first-fit-decreasing, best]
