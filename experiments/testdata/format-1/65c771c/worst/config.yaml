name: worst
kind: worst
seed: 1
trials: 1
strategies: [first-fit, exact]
steps: 2000000
fabric:
  ports: [2, 3]
  switches: 4
