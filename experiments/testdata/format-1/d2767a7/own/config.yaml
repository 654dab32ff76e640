name: own
kind: sizing
seed: 1
trials: 2
strategies: [first-fit, {name: one-each, command: [awk, "-f", "each.awk"], timeout: 1m0s, dir: "/study"}]
steps: 10000000
fabric:
  ports: 2
  switches: 2
traffic:
  pattern: uniform
  rates: uniform
charts:
  format: [svg]
