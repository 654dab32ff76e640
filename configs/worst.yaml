# The worst calls that a search finds for each strategy, against the known bounds
name: worst
kind: worst
seed: 1
trials: 1
steps: 1000000000       # for each search
fabric:
  ports: [2, 4, 6, 8, 12, 16]
  switches: 64          # at most, on each side
strategies: [first-fit, feige-singh, first-fit-decreasing, feige-singh-tight, exact]
