name: worst
kind: worst
seed: 1
trials: 1
strategies: [first-fit, exact]
steps: 200000
fabric:
  ports: 2
  switches: 3
charts:
  format: [svg]
